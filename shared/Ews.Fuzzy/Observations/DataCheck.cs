using Ews.Fuzzy.Compiling;
using Ews.Fuzzy.Policies;
using Ews.Tables;

namespace Ews.Fuzzy.Observations;

/// <summary>Checks that a policy and a data file belong together.</summary>
public static class DataCheck
{
    /// <summary>
    /// The columns that the policy reads and the table lacks. These are errors, since rules on a misspelt column
    /// would stay silent and every client look healthy.
    /// </summary>
    /// <param name="leftOut">Columns that the user knows to be absent.</param>
    public static IReadOnlyList<Diagnostic> Columns(Policy policy, Table table, IReadOnlyList<string> leftOut)
    {
        var findings = new Findings();
        var tested = TestedColumns(policy);
        foreach (var (index, column) in policy.Columns.Index())
        {
            if (table.Find(column.Name) is not null || leftOut.Contains(column.Name, Names.Comparer))
            {
                continue;
            }

            var known = table.Header.Concat(policy.Signals.Select(signal => signal.Name))
                .Where(name => !Names.Match(name, column.Name));
            var lack = $"{table.Source} has no column '{column.Name}'.{Names.DidYouMean(column.Name, known)}";
            if (policy.Model?.Inputs.Any(input => Names.Match(input.Name, column.Name)) == true)
            {
                lack += " The model reads it.";
            }

            if (tested.Contains(index) || Names.Match(column.Name, policy.Data.Exposure ?? ""))
            {
                findings.Error(column.Place, $"{lack} To treat it as missing, add --ignore {column.Name}.");
            }
            else
            {
                findings.Warn(column.Place, lack);
            }
        }

        if (policy is { UsesPd: true, Model: null } && table.Header.Contains("pd", Names.Comparer)
            && !policy.Columns.Any(column => Names.Match(column.Name, "pd")))
        {
            findings.Warn(
                new Place(1, 1),
                $"{table.Source} has a column 'pd', but a policy's pd is the model's. For the column, write `pd`.");
        }

        WarnOfColumnsAsCategories(policy, table, findings);
        return findings.InFileOrder();
    }

    /// <summary>What the policy expects of the values and does not find in them.</summary>
    public static IReadOnlyList<Diagnostic> Values(Panel panel)
    {
        var policy = panel.Policy;
        var findings = new Findings();
        foreach (var (index, column) in policy.Columns.Index())
        {
            var present = panel.Cells[index].ToArray().Where(double.IsFinite);
            if (!present.Any())
            {
                findings.Warn(column.Place, $"The column '{column.Name}' holds no value.");
            }
            else if (column.Kind == ValueKind.Category)
            {
                var seen = present.ToHashSet();
                foreach (var word in NamedCodes(policy, index).Except(seen).Select(WordOf))
                {
                    findings.Warn(
                        column.Place,
                        $"The policy names '{word}', which never occurs in '{column.Name}'."
                        + Names.DidYouMean(word, seen.Select(WordOf)));
                }
            }

            string WordOf(double code) => panel.Words.Decode(index, code)!;
        }

        if (policy.Data is { Date: not null, InactiveAfter: null } && Silent(panel) is > 0 and var silent)
        {
            findings.Warn(
                new Place(1, 1),
                $"{silent:N0} of {panel.Clients.Count:N0} clients fell silent, and would keep their class for ever. "
                + "Set 'inactive_after' in 'data'.");
        }

        if (RepeatsWithoutDates(panel) is { } repeats)
        {
            findings.Warn(new Place(1, 1), repeats);
        }

        return findings.InFileOrder();
    }

    /// <summary>A warning where a history, or a file of loans, is read as if it had one row for each client.</summary>
    public static string? RepeatsWithoutDates(Panel panel) =>
        panel.Policy.Data is { Date: null, Id: null, Source: null, Revision: null }
        && panel.RowCount > panel.Clients.Count
            ? "Some clients have several rows and the policy names no date column, so a later row corrects an earlier "
                + "one. If the rows are a history, name the date column in 'data'."
            : null;

    /// <summary>A warning for a date after today. One mistyped year would make everyone else's data stale.</summary>
    public static string? InTheFuture(Policy policy, Table table, DateOnly today)
    {
        var dates = policy.Data.Date is { } name ? table.Find(name) as DateColumn : null;
        var row = dates?.Days.IndexOfAnyInRange(today.DayNumber + 1, int.MaxValue) ?? -1;
        return row < 0
            ? null
            : $"{table.PlaceOf(row, dates!.Name)}: {dates[row]:O} is in the future. The latest date decides who is "
                + "inactive and which outcomes are known, so mend it if it is mistyped.";
    }

    // In 'drawn != limit' nothing says that either side is a number, so the rule would fire for every client.
    private static void WarnOfColumnsAsCategories(Policy policy, Table table, Findings findings)
    {
        var words = new Vocabulary(policy);
        foreach (var (index, column) in policy.Columns.Index().Where(found => found.Item.Kind == ValueKind.Category))
        {
            var held = (table.Find(column.Name) as TextColumn)?.Categories ?? [];
            var doubtful = NamedCodes(policy, index).Distinct().Select(code => words.Decode(index, code)!)
                .Where(word => table.Header.Contains(word, Names.Comparer))
                .Where(word => !held.Contains(word, StringComparer.OrdinalIgnoreCase));
            foreach (var word in doubtful)
            {
                findings.Warn(
                    column.Place,
                    $"The policy takes '{word}' for a category of '{column.Name}', where it never occurs. "
                    + $"For the column of that name in {table.Source}, write `{word}`.");
            }
        }
    }

    private static HashSet<int> TestedColumns(Policy policy) =>
    [
        .. policy.Program.Steps.OfType<Leaf>()
            .SelectMany(leaf => leaf.Operands)
            .Concat(policy.Program.ModelInputs)
            .SelectMany(operand => operand.Value.Parts)
            .Select(part => (part as ColumnValue)?.Index ?? (part as LinkedValue)?.Link)
            .OfType<int>(),
    ];

    private static IEnumerable<double> NamedCodes(Policy policy, int column) => policy.Program.Steps
        .OfType<Leaf>()
        .Where(leaf => leaf.Subject.Shown == column)
        .SelectMany(leaf => leaf switch
        {
            TermLeaf { Degrees: { } degrees } => degrees.Keys,
            ComparisonLeaf { Other.Value: ConstantValue constant } => [constant.Number],
            _ => [],
        });

    // Silent: unobserved for more than one and a half times the usual gap between a client's dates.
    private static int Silent(Panel panel)
    {
        var clients = Enumerable.Range(0, panel.Clients.Count);
        var gaps = clients
            .Select(panel.DatesOf)
            .SelectMany(dates => dates.Zip(dates.Skip(1), (earlier, later) => later.DayNumber - earlier.DayNumber))
            .Order()
            .ToList();
        if (gaps.Count == 0)
        {
            return 0;
        }

        var since = panel.LatestDate.DayNumber - (1.5 * gaps[gaps.Count / 2]);
        return clients.Count(client => panel.Days[panel.Starts[client + 1] - 1] < since);
    }
}
