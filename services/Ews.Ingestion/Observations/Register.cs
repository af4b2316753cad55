using Ews.Contracts;
using Ews.Platform.Data;
using Ews.Platform.Security;
using Ews.Tables;

namespace Ews.Ingestion.Observations;

/// <summary>The record of what arrived: tells new observations from duplicates, stores them and sends them on.</summary>
internal sealed class Register(Work work, Actor sender, long? load)
{
    public const string ObservationCount = "observations";
    public const string ClientCount = "clients";
    public const string Arrivals = "arrivals";

    private const int BatchSize = 1_000;

    /// <summary>The number of the last message sent, counted within the load.</summary>
    public int Batches { get; set; }

    public static bool Knows(Work work, string client) =>
        work.First<string>("SELECT client FROM observed_clients WHERE client = @client", new { client }) is not null;

    public static DateOnly? LatestDate(Work work) => work.First<DateOnly?>("SELECT MAX(dated) FROM observations");

    public Receipt Add(Screening screening)
    {
        var accepted = 0;
        List<Rejection> rejected = [.. screening.Rejected];
        foreach (var batch in screening.Passed.Chunk(BatchSize))
        {
            var fresh = Unseen(WithOwnIds(batch, rejected));
            if (fresh.Count > 0)
            {
                Store(fresh);
            }

            accepted += fresh.Count;
        }

        var duplicates = screening.Passed.Count + screening.Rejected.Count - accepted - rejected.Count;
        return new Receipt(accepted, duplicates, [.. rejected.OrderBy(rejection => rejection.Index)]);
    }

    private List<Screened> WithOwnIds(Screened[] batch, List<Rejection> rejected)
    {
        var ids = batch.Select(row => row.Observation.Id).OfType<string>().Distinct().ToList();
        if (ids.Count == 0)
        {
            return [.. batch];
        }

        var sql = work.Sql.ForEachKey(
            "@ids", isListed => $"SELECT DISTINCT id, client FROM observations WHERE id IS NOT NULL AND id {isListed}");
        var owners = work.Query<Owner>(sql, new { ids = work.Sql.List(ids) })
            .ToDictionary(owner => owner.Id, owner => owner.Client);
        var kept = new List<Screened>(batch.Length);
        foreach (var row in batch)
        {
            if (row.Observation.Id is { } id && !owners.TryAdd(id, row.Observation.Client)
                && owners[id] != row.Observation.Client)
            {
                var reason = $"'id': {Cells.Quote(id)} belongs to another client. Give each observation its own id.";
                rejected.Add(new Rejection(row.Index, reason, row.Origin) { Client = row.Observation.Client });
            }
            else
            {
                kept.Add(row);
            }
        }

        return kept;
    }

    private List<Screened> Unseen(List<Screened> batch)
    {
        var seen = new HashSet<Identity>();
        var sql = work.Sql.ForEachKey("@clients", isListed =>
            $"SELECT client, fingerprint FROM observations WHERE dated = @dated AND client {isListed}");
        foreach (var day in batch.GroupBy(row => row.Observation.Date, row => row.Observation.Client))
        {
            using var rows = work.Stream(sql, new { dated = day.Key, clients = work.Sql.List(day.Distinct()) });
            while (rows.Read())
            {
                seen.Add(new Identity(day.Key, rows.GetString(0), rows.GetInt64(1)));
            }
        }

        return batch.FindAll(
            row => seen.Add(new Identity(row.Observation.Date, row.Observation.Client, row.Fingerprint)));
    }

    private void Store(List<Screened> fresh)
    {
        var first = work.Next(Arrivals, fresh.Count);
        work.Next(ObservationCount, fresh.Count);
        var observations = fresh.Select((row, index) => row.Observation with { Arrival = first + index }).ToList();
        work.Insert("observations", observations.Select((observation, index) => new
        {
            observation.Arrival,
            observation.Client,
            Dated = observation.Date,
            fresh[index].Fingerprint,
            observation.Id,
            observation.Source,
            observation.Revision,
            observation.KnownAt,
            LoadId = load,
            Sender = sender.Name,
            ReceivedAt = work.Now,
            Content = observation.Values,
        }));

        var clients = observations.Select(observation => observation.Client).Distinct();
        var newcomers = work.InsertIfAbsent("observed_clients", clients.Select(client => new { Client = client }));
        if (newcomers > 0)
        {
            work.Next(ClientCount, newcomers);
        }

        work.Publish(new ObservationsAccepted(load, load is null ? 0 : ++Batches, observations));
    }

    private readonly record struct Identity(DateOnly Date, string Client, long Fingerprint);

    private sealed record Owner
    {
        public required string Id { get; init; }

        public required string Client { get; init; }
    }
}
