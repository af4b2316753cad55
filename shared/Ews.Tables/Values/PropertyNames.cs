using System.Text.Json;

namespace Ews.Tables.Values;

/// <summary>
/// What the property names of many JSON objects mean. Objects mostly name the same columns in the same order, so each
/// name remembers which followed it last, and the next one is decoded only where that guess is wrong.
/// </summary>
public sealed class PropertyNames<T>(Func<string, T> meaningOf)
{
    // A sender may make up a new name for every value.
    private const int MostRemembered = 10_000;

    private readonly Dictionary<string, Name> known = new(StringComparer.Ordinal);
    private readonly Name start = new([], default!);
    private Name? last;

    public void StartObject() => last = start;

    /// <summary>The meaning of the name that the reader stands on.</summary>
    public T Read(ref Utf8JsonReader json)
    {
        if (last?.Next is { } guess && json.ValueSpan.SequenceEqual(guess.Spelling))
        {
            return (last = guess).Meaning;
        }

        var text = json.GetString()!;
        if (!known.TryGetValue(text, out var name))
        {
            if (known.Count == MostRemembered)
            {
                return meaningOf(text);
            }

            known[text] = name = new Name(json.ValueSpan.ToArray(), meaningOf(text));
        }

        last?.Next = name;
        return (last = name).Meaning;
    }

    /// <param name="spelling">As it stands in the JSON, with any escapes.</param>
    private sealed class Name(byte[] spelling, T meaning)
    {
        public byte[] Spelling => spelling;

        public T Meaning => meaning;

        public Name? Next { get; set; }
    }
}
