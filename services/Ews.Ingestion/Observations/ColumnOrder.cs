using Ews.Contracts;
using Ews.Tables;

namespace Ews.Ingestion.Observations;

/// <summary>A column as a sender spells it, with its key and what the policy expects of it.</summary>
internal sealed record SentColumn(string Name, string Key, ValueColumn? Expected);

/// <summary>
/// The columns of the observation in hand. Those of one request mostly name the same ones in the same order, so they are
/// looked up and sorted only when that changes.
/// </summary>
internal sealed class ColumnOrder(DataLayout? layout)
{
    private readonly Dictionary<string, SentColumn> known = new(StringComparer.Ordinal);

    public SentColumn[] AsSent { get; private set; } = [];

    /// <summary>Their places, in the order of their keys.</summary>
    public int[] ByKey { get; private set; } = [];

    public void Follow(IReadOnlyList<Cell> values)
    {
        var isSame = values.Count == AsSent.Length;
        for (var index = 0; isSame && index < AsSent.Length; index++)
        {
            isSame = values[index].Name == AsSent[index].Name;
        }

        if (!isSame)
        {
            AsSent = [.. values.Select(value => Find(value.Name))];
            ByKey = [.. Enumerable.Range(0, AsSent.Length).OrderBy(index => AsSent[index].Key, StringComparer.Ordinal)];
        }
    }

    private SentColumn Find(string name)
    {
        if (!known.TryGetValue(name, out var column))
        {
            var expected = layout?.Values.FirstOrDefault(candidate => Names.Match(candidate.Name, name));
            known[name] = column = new SentColumn(name, Names.Key(name), expected);
        }

        return column;
    }
}
