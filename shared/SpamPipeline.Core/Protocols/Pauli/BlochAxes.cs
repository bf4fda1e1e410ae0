namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>Where some Cliffords have taken the Bloch sphere's X and Z axes, which fixes their product.</summary>
internal readonly record struct BlochAxes(BlochAxes.Direction X, BlochAxes.Direction Z)
{
    public static BlochAxes Unmoved => new(new Direction(1, 0, 0), new Direction(0, 0, 1));

    public BlochAxes After(Clifford clifford) => new(X.After(clifford), Z.After(clifford));

    /// <summary>A unit vector along one of the axes.</summary>
    internal readonly record struct Direction(int X, int Y, int Z)
    {
        public Direction After(Clifford clifford) =>
            TurnedAboutZ(clifford.TurnsBefore).TurnedAboutX((int)clifford.Pulse).TurnedAboutZ(clifford.TurnsAfter);

        private Direction TurnedAboutZ(int quarters) =>
            quarters == 0 ? this : new Direction(-Y, X, Z).TurnedAboutZ(quarters - 1);

        private Direction TurnedAboutX(int quarters) =>
            quarters == 0 ? this : new Direction(X, -Z, Y).TurnedAboutX(quarters - 1);
    }
}
