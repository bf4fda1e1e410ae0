using System.Text.Json;

namespace SpamPipeline.Core.Diagnostics;

/// <summary>Every kind of warning, on any host, with when it is given. Its code is its name in camel case.</summary>
internal enum WarningCode
{
    /// <summary>An error in use was measured over 24 hours from the counts' time, which is at or else now.</summary>
    StaleCalibration,

    /// <summary>
    /// An error in use came from the simulator, and the device is not a simulator now or the calibration is a file.
    /// Also when a definition makes a simulator real.
    /// </summary>
    SimulatedCalibration,

    /// <summary>A qubit in use is beyond the device's present qubitCount. Also when a definition lowers that.</summary>
    RemovedQubit,

    /// <summary>A device's definition names no backend or preset, and so is a simulator.</summary>
    DefaultBackend,

    /// <summary>No circuit of an external sweep's counts so far can show a reversed bit order.</summary>
    BitOrderUnchecked,

    /// <summary>
    /// No shot of a sweep's readout circuits was wrong, though the device's own readoutErrors predict at least 50
    /// errors. One cause is the executor_sampler of IBM's runtime, which runs a fake backend without its noise.
    /// </summary>
    NoErrorsSeen,

    /// <summary>In Python, a backend has couplers with none of cz, ecr and cx.</summary>
    UnusableCouplers,

    /// <summary>
    /// A sweep stops short of the precision or seconds asked for, since more shots would hardly narrow δ_SP's interval.
    /// </summary>
    GateNoiseDominates,

    /// <summary>
    /// A qubit in use has an open drift alert, unless the counts were taken over 24 hours before the drift was
    /// measured.
    /// </summary>
    OpenAlert,

    /// <summary>The calibration that the request names was withdrawn, or may carry values from one that was.</summary>
    WithdrawnCalibration,

    /// <summary>A carried value was contradicted by a newer one, and is not used.</summary>
    SetAside,

    /// <summary>A carried δ_SP may have moved, since both combined errors have.</summary>
    OutdatedPreparation,

    /// <summary>
    /// A calibration with clusters is exported as CSV or for M3, which cannot hold them. An HTTP reply has this warning
    /// in its Spam-Warning header.
    /// </summary>
    ClustersLeftOut,

    /// <summary>
    /// A refit asked for symmetric where the sweep ran a CNOT in one direction, so δ_SP is extrapolated.
    /// </summary>
    OtherEstimator,

    /// <summary>separate and repeat disagreed on a δ_SP in use, when they were last compared.</summary>
    MethodsDisagree,

    /// <summary>A δ_SP in use is IBM's init_error.</summary>
    ReportedPreparation,

    /// <summary>A qubit in use has a stale or failed benchmark of its x or sx gate.</summary>
    UncalibratedGates,

    /// <summary>
    /// A qubit's errors depend on its neighbour's state, or come together with its partner's, otherwise than a cluster
    /// or POVM in use says. The crosstalk protocol finds clusters.
    /// </summary>
    ReadoutCrosstalk,

    /// <summary>A qubit's errors differ between the parallel protocol's modes.</summary>
    ParallelDiffers,

    /// <summary>
    /// A search for clusters had too few strings or shots to find a change of 0.05, or its runs were too few or too
    /// orderly to tell crosstalk from drift. Or a cluster is from a matrix without shots.
    /// </summary>
    WeakSearch,

    /// <summary>A search found a link that no cluster of three could hold.</summary>
    CrosstalkBeyondClusters,

    /// <summary>
    /// A qubit's errors varied between a search's strings by more than shot noise, which its standard errors leave out.
    /// </summary>
    UnsteadyReadout,

    /// <summary>A qubit's errors moved while they were measured.</summary>
    DriftInSweep,

    /// <summary>A model does not explain its data, or an estimate had to be moved far to stay physical.</summary>
    PoorFit,

    /// <summary>
    /// A result lies outside its physical range by more than its errors, so the calibration does not fit the counts.
    /// </summary>
    OutOfRange,

    /// <summary>A qubit's two errors average over 10%.</summary>
    PoorQubit,

    /// <summary>The calibration lacks standard errors, so error bars are too small.</summary>
    CalibrationErrorUnknown,

    /// <summary>
    /// Over 80% of the shots gave an outcome seen only once; with the mixture, over 80% of its probability lies on
    /// outcomes of one shot.
    /// </summary>
    TooFewShots,

    /// <summary>
    /// The mixture's peaks have so many misread bits a shot that errors 10% off would change their heights by over a
    /// quarter.
    /// </summary>
    SensitivePeaks,

    /// <summary>The mixture was asked for, but cannot be used.</summary>
    MixtureUnavailable,

    /// <summary>A dense distribution has so few shots that the inverse adds more noise than it removes error.</summary>
    NoisyInverse,

    /// <summary>An observable's 95% interval is wider than its range.</summary>
    UselessVariance,

    /// <summary>
    /// The pauli method was used on more than 12 bits, or a cluster of these qubits could not be used.
    /// </summary>
    CorrelationsIgnored,

    /// <summary>A member of a cluster in use is not measured, and was taken to be in 0.</summary>
    PartialCluster,

    /// <summary>
    /// A measured qubit has no flipped circuit, or the flips leave higher orders that exceed the error bar.
    /// </summary>
    PartialPreparation,

    /// <summary>
    /// An observable may have been meant otherwise: Z0 is Z on one bit and the projector 0 on the other, and a string
    /// follows the reply's keys even where the input has bit 0 first.
    /// </summary>
    AmbiguousObservable,

    /// <summary>
    /// A tomography basis may be named from the other end, since the counts have bit 0 first and no bit order was
    /// given.
    /// </summary>
    AmbiguousBasis,

    /// <summary>A file could be read in another way.</summary>
    AmbiguousInput,

    /// <summary>A file has a field or column that was not used, or a drift could change nothing.</summary>
    UnusedInput,

    /// <summary>A sweep's result listed its qubits in another order, and was put in the circuit's.</summary>
    ReorderedInput,

    /// <summary>
    /// In Python, the circuit reads with an instruction such as measure_2, whose errors are not those that were
    /// calibrated.
    /// </summary>
    OtherMeasurement,

    /// <summary>In Python, the circuit given for qubits has no layout, so its qubits may not be physical.</summary>
    UntranspiledCircuit,

    /// <summary>A qubit has no usable bayes result, and is not corrected.</summary>
    NoPosterior,

    /// <summary>The document names other physical qubits than the request does.</summary>
    OtherQubits,

    /// <summary>
    /// A sampler's job was twirled, and does not say whether its measurements were; or a reference or a flipped circuit
    /// does not say that it was. Or the counts are twirled, and the analysis does not allow for that.
    /// </summary>
    TwirledCounts,

    /// <summary>The masks flip a bit in far from half of the shots, or tie many pairs of bits.</summary>
    UnbalancedMasks,

    /// <summary>A parity of the reference is within ten standard errors of zero.</summary>
    WeakReference,

    /// <summary>A wide distribution, or a wide conserved group, took the reference's errors as independent.</summary>
    IndependentBits,

    /// <summary>In Python, a sweep that a Client waited for ended partial.</summary>
    PartialSweep,

    /// <summary>The method does not use flipped circuits.</summary>
    FlippedIgnored,

    /// <summary>An experiment's δ_SP was neither given nor measured, so its error bars allow for it.</summary>
    PreparationUnknown,

    /// <summary>An experiment's standard error is over 1.5 times the precision that was asked for.</summary>
    PrecisionMissed,

    /// <summary>
    /// One of an experiment's observables could not be corrected, since its reference or its kept share is too near
    /// zero. In Python its value is NaN.
    /// </summary>
    NoValue,

    /// <summary>Misreads steered the circuit, which no work on its counts can undo.</summary>
    SteeredCircuit,
}

internal static class WarningCodes
{
    public static string Name(this WarningCode code) => JsonNamingPolicy.CamelCase.ConvertName(code.ToString());

    /// <summary>A warning of this kind, whose message gives the cause and the remedy.</summary>
    public static Warning Saying(this WarningCode code, string message) => new(code.Name(), message);

    public static bool Is(this Warning warning, WarningCode code) => warning.Code == code.Name();
}
