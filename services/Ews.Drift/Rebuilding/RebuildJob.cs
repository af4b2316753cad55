using Ews.Analysis.Drift;
using Ews.Drift.Registry;
using Ews.Drift.Snapshots;
using Ews.Models;
using Ews.Platform;
using Ews.Platform.Data;
using Ews.Tables;

namespace Ews.Drift.Rebuilding;

/// <summary>
/// Builds challengers from the snapshots whose outcomes have matured. It works outside any transaction and then files
/// all its results in one, so a run that fails or is killed leaves nothing behind.
/// </summary>
internal sealed class RebuildJob(DriftStore store, SnapshotShelf shelf, DriftSettings settings)
{
    private const string Untouched = "The model in use stays as it is.";

    public async Task<string> RunAsync(CancellationToken stopping)
    {
        // In one transaction, since a retake that finishes replaces the rows that a plan names.
        var (job, history) = await settings.CrunchAsync(() => store.Read(work =>
        {
            var plan = Plan(work);
            return (plan, plan is null || RebuildLog.HasDone(work, plan) ? null : Stack(work, plan.Snapshots));
        }));
        if (job is null)
        {
            return $"No snapshot has matured outcomes yet. {Untouched}";
        }

        if (history is null)
        {
            return "Nothing has changed since the last rebuild.";
        }

        var rebuild = await settings.CrunchAsync(() => Build(job, history, stopping));
        if (rebuild is null)
        {
            return $"Too few defaults in the {job.Snapshots.Count:N0} matured periods: a model takes "
                + $"{settings.FewestDefaults}, and as many goods. {Untouched}";
        }

        stopping.ThrowIfCancellationRequested();

        // Models that have learnt from a client who was erased meanwhile would be named in no audit entry.
        var summary = await store.WriteAsync(work =>
            work.Count(Forgetting.Counter) == job.Erasures
                ? new Filing(work, job, rebuild, settings, shelf).File()
                : null);
        return summary ?? await RunAsync(stopping);
    }

    private RebuildPlan? Plan(Work work)
    {
        var matured = shelf.All(work).FindAll(snapshot => snapshot.IsMature);
        if (matured is not [.., var latest])
        {
            return null;
        }

        var months = (int)shelf.Length;
        var options = new MemoryOptions
        {
            Kind = settings.Kind,
            Exclude = settings.Ignore,
            Window = settings.ShortMemory ?? Math.Max(1, 6 / months),
            Delay = Math.Max(0, shelf.PeriodOf(latest.MaturesOn).Index - shelf.PeriodOf(latest.Period).Index - 1),
            FewestDefaults = settings.FewestDefaults,
        };
        var used = new Dictionary<string, string>
        {
            ["kind"] = settings.Kind,
            ["period"] = Json.NameOf(shelf.Length),
            ["short_memory"] = $"{options.Window}",
            ["fewest_defaults"] = $"{settings.FewestDefaults}",
            ["most_rows"] = $"{settings.MostRows}",
            ["layer_rules"] = $"{settings.LayerRules}",
            ["recovered"] = Json.NameOf(settings.Recovered),
            ["ignore"] = string.Join(',', settings.Ignore),
        };
        return new RebuildPlan(matured, Versions.InUse(work), options, used, work.Count(Forgetting.Counter));
    }

    private Rebuild? Build(RebuildPlan job, History history, CancellationToken stopping)
    {
        var inUse = job.InUse is { } version
            ? new Incumbent(
                store.Read(work => Versions.Open(work, version.Version)),
                version.Facts.Window is { } window ? shelf.PeriodOf(window.To) : null)
            : null;
        var options = job.Options with { Fit = new FitOptions { Cancellation = stopping } };
        try
        {
            return Rebuild.Of(history.Rows, history.Clients, options, inUse, settings.LayerRules);
        }
        catch (InputException problem)
        {
            throw new InputException($"{problem.Message} {Untouched}", problem);
        }
    }

    private History Stack(Work work, List<Snapshot> snapshots)
    {
        var share = Math.Min(1, settings.MostRows / snapshots.Sum(snapshot => (double)snapshot.Clients));
        var meanings = snapshots[^1].Meanings();
        var read = snapshots.ConvertAll(snapshot =>
        {
            // A snapshot that could not be taken again may hold columns that are gone, or meant something else.
            var rows = shelf.Read(work, snapshot, share);
            var own = snapshot.Meanings();
            var valid = rows.Table.Columns.Where(column => meanings.GetValueOrDefault(column.Name) == own[column.Name]);
            return rows with { Table = rows.Table.WithColumns(valid) };
        });
        int[] days =
        [
            .. snapshots.Zip(read, (snapshot, rows) => Enumerable.Repeat(snapshot.Period.DayNumber, rows.Clients.Length))
                .SelectMany(repeated => repeated),
        ];
        string[] clients = [.. read.SelectMany(rows => rows.Clients)];
        var horizon = shelf.PeriodOf(snapshots[^1].HorizonEnd).Index - shelf.PeriodOf(snapshots[^1].Period).Index;
        var dated = new DatedRows(
            TableStack.Of(read.ConvertAll(rows => rows.Table), "The history of snapshots"),
            new DateColumn("period", days),
            [.. read.SelectMany(rows => rows.Outcomes)],
            shelf.Length)
        {
            Overlap = Rebuild.OverlapOf(clients, Math.Max(1, horizon)),
        };
        return new History(dated, clients);
    }

    /// <summary>The rows of all matured snapshots, and the client of each row.</summary>
    private sealed record History(DatedRows Rows, string[] Clients);
}

/// <summary>All that a rebuild depends on.</summary>
/// <param name="Snapshots">Those that have matured, oldest first.</param>
/// <param name="Settings">As the registry records them.</param>
/// <param name="Erasures">How many clients have been taken out of the snapshots.</param>
internal sealed record RebuildPlan(
    List<Snapshot> Snapshots, ModelVersion? InUse, MemoryOptions Options, Dictionary<string, string> Settings, long Erasures)
{
    /// <summary>The same for two runs that would build the same challengers.</summary>
    public string Basis => Json.Write(new
    {
        Takes = Snapshots.Select(snapshot => $"{snapshot.Period:O} {snapshot.Take}"),
        Settings,

        // One client less is a reason to rebuild only where models hold rows.
        Erasures = Options.Kind == "query" ? Erasures : 0,
    });

    /// <summary>The model in use, unless it has learnt from the latest outcomes and so has no drift to show.</summary>
    public int? ToExamine => InUse?.Facts.Window?.To >= Snapshots[^1].Period ? null : InUse?.Version;
}
