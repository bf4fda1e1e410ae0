namespace SpamPipeline.Core;

/// <summary>The most entries that a list or mapping in this field may have. More are refused unread.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class MostAttribute(int entries) : Attribute
{
    public int Entries => entries;
}
