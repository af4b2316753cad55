using Ews.Contracts;
using Ews.Platform;
using Ews.Platform.Messaging;

namespace Ews.Tests.Inference;

public sealed class ArrivalTests
{
    [Fact]
    public async Task Observations_that_come_again_in_a_message_that_the_inbox_does_not_know_are_kept_once()
    {
        await using var platform = await TestPlatform.StartAsync(SmallPolicy.Text);

        await DeliverAsync(Arrival(2, "A", 0.5));
        await DeliverAsync(Arrival(1, "B", 0.6), Arrival(2, "A", 0), Arrival(3, "C", 1));

        await Eventually.TrueAsync(
            async () => await platform.Admin.OpenCasesAsync() == "A:watch B:watch C:workout", "all three have cases");

        static Observation Arrival(long arrival, string client, double risk) => new(
            arrival, client, new DateOnly(2026, 1, 31), null, null, 0, null, Json.Write(new { risk, exposure = 100 }));

        Task DeliverAsync(params Observation[] observations)
        {
            var body = Json.Write(new ObservationsAccepted(null, 0, observations));
            var message = new Envelope($"{Guid.NewGuid():N}", "observations-accepted", body);
            return platform.Get<Inbox>().TakeAsync("inference", [message]);
        }
    }
}
