using System.Reflection;
using System.Text.Json.Serialization.Metadata;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tests;

public class CalibrationFieldTests
{
    /// <summary>The serializer passes over an internal property in silence unless it has [JsonInclude].</summary>
    [Theory]
    [InlineData(typeof(Calibration))]
    [InlineData(typeof(QubitCalibration))]
    [InlineData(typeof(CouplerCalibration))]
    public void Every_settable_property_is_stored(Type type)
    {
        var settable = type.GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            .Where(property => property.CanWrite);
        var stored = new DefaultJsonTypeInfoResolver()
            .GetTypeInfo(type, Json.Options)
            .Properties.Where(property => property is { Get: not null, Set: not null });
        Assert.Empty(
            settable
                .Select(property => property.Name)
                .Except(stored.Select(property => property.Name), StringComparer.OrdinalIgnoreCase)
        );
    }
}
