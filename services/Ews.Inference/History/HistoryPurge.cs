using System.Text.Json;
using Ews.Contracts;
using Ews.Fuzzy.Policies;
using Ews.Inference.Policies;
using Ews.Platform;
using Ews.Platform.Data;
using Ews.Tables;

namespace Ews.Inference.History;

/// <summary>
/// Deletes observations and assessments that have outlived their retention, a page of clients in a transaction. It changes
/// no result: what the policy's windows reach stays, and so does any older value that still stood when they begin.
/// </summary>
internal sealed class HistoryPurge(
    InferenceStore store, Rulebooks rulebooks, Retention retention, SnapshotSettings snapshots)
{
    private const int PageSize = 1_000;
    private const int ArrivalsInAMessage = 10_000;

    public async Task<string> RunAsync(CancellationToken stopping)
    {
        if (retention is { Observations: null, Assessments: null })
        {
            return Retention.IsOff;
        }

        long observations = 0;
        long assessments = 0;
        for (var page = After(""); page.Count > 0; page = After(page[^1]))
        {
            stopping.ThrowIfCancellationRequested();
            observations += await store.WriteAsync(work => PurgeObservations(work, page));
            assessments += await store.WriteAsync(work => PurgeAssessments(work, page));
        }

        return $"Deleted observations: {observations:N0}. Deleted assessments: {assessments:N0}.";

        List<string> After(string client) => store.Read(work => work.Query<string>(
            $"SELECT client FROM clients WHERE client > @client ORDER BY client {work.Sql.Page(PageSize)}",
            new { client }));
    }

    // A date goes whole, and only when later ones replace all its values. If it is sent again it then changes nothing.
    private static IEnumerable<long> Superseded(IEnumerable<Row> history)
    {
        // The versions of one observation count at the date of the winner, so one that has moved is left alone.
        var moved = history.Where(row => row.Id is not null).GroupBy(row => row.Id)
            .Where(versions => versions.DistinctBy(row => row.Dated).Count() > 1)
            .Select(versions => versions.Key)
            .ToHashSet();
        var replaced = new HashSet<string>(Names.Comparer);
        var isLatest = true;
        foreach (var day in history.Where(row => row.Content is not null).GroupBy(row => row.Dated).OrderByDescending(
            day => day.Key))
        {
            if (day.Any(row => moved.Contains(row.Id)))
            {
                continue;
            }

            var before = replaced.Count;
            replaced.UnionWith(
                day.SelectMany(row => JsonElement.Parse(row.Content!).EnumerateObject()).Select(cell => cell.Name));
            foreach (var row in day.Where(_ => !isLatest && replaced.Count == before))
            {
                yield return row.Arrival;
            }

            isLatest = false;
        }
    }

    // A period's snapshot is taken after its end, and its outcomes are read when its horizon has run out.
    private int DaysToMature(DataSection data) =>
        data.Horizon is { } horizon ? horizon.MostDays + data.OutcomeLag.MostDays + (31 * snapshots.Months) : 0;

    private int PurgeObservations(Work work, List<string> clients)
    {
        if (retention.Observations is not { } kept || rulebooks.Current(work) is not { } rules)
        {
            return 0;
        }

        var days = Math.Max(kept.Days, rules.Policy.ReachInDays + DaysToMature(rules.Policy.Data));
        var rows = work.Query<Row>(
            $"""
            SELECT arrival, client, dated, id, CASE WHEN dated < @first THEN content END AS content FROM history
            WHERE client IN {work.Sql.In("@clients")} AND (dated < @first OR id IS NOT NULL)
            """,
            new { first = DateOnly.FromDayNumber(Math.Max(0, rules.AsOf.DayNumber - days)), clients = work.Sql.List(clients) });
        var expired = rows.GroupBy(row => row.Client).SelectMany(Superseded).Order().ToList();
        foreach (var arrivals in expired.Chunk(ArrivalsInAMessage))
        {
            work.Execute(
                $"DELETE FROM history WHERE arrival IN {work.Sql.In("@arrivals")}", new { arrivals = work.Sql.List(arrivals) });
            work.Publish(new ObservationsExpired(arrivals));
        }

        return expired.Count;
    }

    // The one that was in force when the period began stays, so every day in the period can be explained.
    private int PurgeAssessments(Work work, List<string> clients) => retention.Assessments is not { } kept
        ? 0
        : work.Execute(
            $"""
            DELETE FROM assessments WHERE client IN {work.Sql.In("@clients")} AND EXISTS (
              SELECT 1 FROM assessments AS later
              WHERE later.client = assessments.client AND later.id > assessments.id AND later.at < @before)
            """,
            new { clients = work.Sql.List(clients), before = work.Now - kept });

    private sealed record Row
    {
        public required long Arrival { get; init; }

        public required string Client { get; init; }

        public required DateOnly Dated { get; init; }

        public string? Id { get; init; }

        /// <summary>Null for a row that is within the period.</summary>
        public string? Content { get; init; }
    }
}
