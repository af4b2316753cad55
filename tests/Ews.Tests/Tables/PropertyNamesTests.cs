using System.Text;
using System.Text.Json;
using Ews.Tables.Values;

namespace Ews.Tests.Tables;

public sealed class PropertyNamesTests
{
    [Fact]
    public void Names_in_any_order_number_and_spelling_are_those_that_the_framework_reads()
    {
        string[] usual = ["a", @"\u0061", @"\\u0061", "A", "ab", "", "é", @"\u00e9", @"\""a"];
        var random = new Random(1);
        var names = new PropertyNames<string>(name => $"<{name}>");
        for (var trial = 0; trial < 20_000; trial++)
        {
            string[] sent = trial % 3 == 0 ? usual : [.. random.GetItems(usual, random.Next(4)), $"new {trial}", "a"];
            var json = new Utf8JsonReader(
                Encoding.UTF8.GetBytes($"{{{string.Join(',', sent.Select(name => $"\"{name}\":1"))}}}"));
            names.StartObject();
            while (json.Read())
            {
                if (json.TokenType == JsonTokenType.PropertyName)
                {
                    Assert.Equal($"<{json.GetString()}>", names.Read(ref json));
                }
            }
        }
    }
}
