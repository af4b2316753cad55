using Ews.Contracts;
using Ews.Inference.Policies;
using Ews.Inference.Seating;
using Ews.Platform.Data;
using Ews.Platform.Messaging;

namespace Ews.Inference.History;

/// <summary>Adds observations to the history. Single events are seated at once, and a load when all of it is in.</summary>
internal sealed class Arrivals(Rulebooks rulebooks, Reviews reviews) : IHandler<ObservationsAccepted>, IHandler<LoadClosed>
{
    public void Handle(ObservationsAccepted message, Work work)
    {
        var fresh = Unseen(work, message.Observations);
        work.Insert("history", fresh.Select(observation => new
        {
            observation.Arrival,
            observation.Client,
            Dated = observation.Date,
            observation.Id,
            observation.Source,
            observation.Revision,
            observation.KnownAt,
            Content = observation.Values,
        }));
        var book = Book.Read(work);
        var after = book with
        {
            LatestDate = message.Observations.Select(observation => (DateOnly?)observation.Date)
                .Append(book.LatestDate).Max(),
            Unseated = book.Unseated + (message.Load is null ? 0 : fresh.Count),
        };
        if (after != book)
        {
            after.Save(work);
        }

        if (message.Load is { } load)
        {
            work.Next(UnseatedOf(load), fresh.Count);
            Finish(work, BatchesOf(load).Add(work, message.Batch, isParked: false));
        }
        else if (rulebooks.Current(work) is { } rules)
        {
            var observed = message.Observations.Select(observation => observation.Client).Distinct().ToList();
            new Round(work, rules, Cause.Event).SeatSome(
                [.. observed.Union(Links.ClientsOf(work, rules.Policy, observed))]);
        }
    }

    public void Parked(ObservationsAccepted message, Work work)
    {
        if (message.Load is { } load)
        {
            Finish(work, BatchesOf(load).Add(work, message.Batch, isParked: true));
        }
    }

    public void Handle(LoadClosed message, Work work) => Finish(work, BatchesOf(message.Load).Close(work, message));

    // The seating itself failed. Whoever waits for the load hears that it is incomplete.
    public void Parked(LoadClosed message, Work work)
    {
        Release(work, message.Load);
        work.Publish(new LoadApplied(message.Load, Incomplete: true));
    }

    // A message may come again after the inbox has forgotten it. Its arrivals lie side by side, so one look is cheap.
    private static List<Observation> Unseen(Work work, IReadOnlyList<Observation> observations)
    {
        var arrivals = observations.Select(observation => observation.Arrival).DefaultIfEmpty();
        var seen = work.Query<long>(
            "SELECT arrival FROM history WHERE arrival BETWEEN @first AND @last",
            new { first = arrivals.Min(), last = arrivals.Max() });
        return [.. observations.ExceptBy(seen, observation => observation.Arrival)];
    }

    private static string UnseatedOf(long load) => $"unseated {load}";

    // What waits for loads to end goes on waiting for any other that is open.
    private static void Release(Work work, long load)
    {
        var book = Book.Read(work);
        (book with { Unseated = book.Unseated - work.Count(UnseatedOf(load)) }).Save(work);
        work.Execute("DELETE FROM counters WHERE name = @name", new { name = UnseatedOf(load) });
    }

    private static Gathering<LoadClosed> BatchesOf(long load) => new($"load {load}", closed => closed.Batches);

    private void Finish(Work work, Gathered<LoadClosed>? gathered)
    {
        if (gathered is { Closing: var closed })
        {
            Release(work, closed.Load);
            reviews.Run(work, Cause.Load, closed.Load, incomplete: closed.Abandoned || gathered.HasParkedParts);
        }
    }
}
