using System.Text.Json;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Planning;

/// <summary>
/// Upgrades a saved or stored plan whose groups have a flag for their protocol, in place of its name.
/// </summary>
internal static class FlaggedGroups
{
    /// <returns>Null if the plan has no such group.</returns>
    public static JsonObject? Upgraded(JsonElement plan)
    {
        if (plan.Field("groups") is not { ValueKind: JsonValueKind.Array } groups)
            return null;
        var owners = groups.EnumerateArray().Select(OwnerOf).ToList();
        if (owners.TrueForAll(owner => owner is null))
            return null;

        var sharing = ProtocolCatalog.All.Select(protocol => protocol.Name).Except(owners);
        var upgraded = JsonObject.Create(plan)!;
        foreach (var (node, owner) in upgraded["groups"]!.AsArray().Zip(owners))
        {
            if (node is not JsonObject group)
                continue;
            group.Remove("whole");
            group.Remove("pingpong");
            group["protocols"] = new JsonArray([
                .. (owner is null ? sharing : [owner]).Select(name => (JsonNode?)name),
            ]);
        }

        return upgraded;
    }

    private static string? OwnerOf(JsonElement group)
    {
        bool IsSet(string flag) => group.Field(flag)?.ValueKind == JsonValueKind.True;

        if (IsSet("whole"))
            return "crosstalk";
        if (IsSet("pingpong"))
            return "pingpong";
        return group.Field("batch") is not null && group.Field("protocols") is null ? "parallel" : null;
    }
}
