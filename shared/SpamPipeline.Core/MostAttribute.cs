namespace SpamPipeline.Core;

/// <summary>The most entries that a list or mapping in this field may have. More are refused unread.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class MostAttribute(int entries) : Attribute
{
    public int Entries => entries;

    /// <summary>The most that this field may have in all the places where it stands in a document, if set.</summary>
    public int InAll { get; init; }
}
