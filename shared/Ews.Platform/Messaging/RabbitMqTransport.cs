using System.Net.Security;
using System.Security.Authentication;
using System.Text;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;

namespace Ews.Platform.Messaging;

/// <summary>What crosses the broker: the messages that were waiting for one service, in order.</summary>
/// <param name="Bodies">In UTF-8, since as text every quote of their JSON would be escaped again.</param>
[MessageUrn("ews:delivery")]
public sealed record Delivery(IReadOnlyList<Envelope> Messages, IReadOnlyList<byte[]> Bodies)
{
    // A broker refuses large messages, so the receiver reads such a body from the outbox.
    internal static Delivery Of(IReadOnlyList<Envelope> messages) => new(
        [.. messages.Select(message => message with { Body = "" })],
        [.. messages.Select(message =>
            message.Body.Length > Outbox.MostCharacters ? [] : Encoding.UTF8.GetBytes(message.Body))]);

    internal IReadOnlyList<Envelope> Open() =>
        [.. Messages.Zip(Bodies, (message, body) => message with { Body = Encoding.UTF8.GetString(body) })];
}

/// <summary>RabbitMQ, with a quorum queue for each service, which its replicas share, and publisher confirms.</summary>
internal sealed class RabbitMqTransport(IBusControl bus) : Transport
{
    /// <summary>The exchange, and its queue, to which sources publish observations.</summary>
    public const string SourcesExchange = "ews.observations";

    // Enough for deliveries of single events to commit together when they come faster than the database takes them.
    private const int DeliveriesInHand = 32;

    // A broker that is short of disk or memory neither confirms nor refuses.
    private static readonly TimeSpan ConfirmWithin = TimeSpan.FromSeconds(30);

    public override bool HasBroker => true;

    public override bool IsConnected => bus.CheckHealth().Status == BusHealthStatus.Healthy;

    public static void AddTo(IServiceCollection services, BrokerSettings broker)
    {
        services.AddSingleton<Transport, RabbitMqTransport>().AddSingleton<Reception>();

        // The process starts, and accepts observations, whether or not the broker is up.
        services.Configure<MassTransitHostOptions>(options =>
        {
            options.WaitUntilStarted = false;
            options.ConsumerStopTimeout = TimeSpan.FromSeconds(5);
            options.StopTimeout = TimeSpan.FromSeconds(15);
        });
        services.AddBus(bus => bus.UsingRabbitMq((all, rabbit) =>
        {
            Connect(rabbit, broker);
            Receive(rabbit, all.GetRequiredService<Inbox>(), all.GetRequiredService<Reception>());
        }));
    }

    public override async Task DeliverAsync(
        string destination, IReadOnlyList<Envelope> messages, CancellationToken stopping)
    {
        var delivery = Delivery.Of(messages);
        using var patience = new CancellationTokenSource(ConfirmWithin);
        try
        {
            // Only a service declares its queue. Until then a mandatory message comes back, and stays in its outbox.
            var exchange = await bus.GetSendEndpoint(new Uri($"exchange:ews-{destination}"));

            // A stop leaves the send to end by itself, since the bus would log a cancelled one as a fault.
            await exchange
                .Send(delivery, send => send.GetPayload<RabbitMqSendContext>().Mandatory = true, patience.Token)
                .WaitAsync(stopping);
        }
        catch (MessageReturnedException returned)
        {
            throw new InvalidOperationException($"No process has yet started with the role {destination}.", returned);
        }
        catch (OperationCanceledException late) when (!stopping.IsCancellationRequested)
        {
            throw new TimeoutException("The broker did not confirm them in time.", late);
        }
    }

    private static void Connect(IRabbitMqBusFactoryConfigurator rabbit, BrokerSettings broker)
    {
        // A process that only sends has no queue whose state would tell readiness that of the broker. This gives it one.
        rabbit.AutoStart = true;
        rabbit.Host(broker.Host, broker.Port, broker.VirtualHost, "ews", host =>
        {
            host.Username(broker.User);
            host.Password(broker.Password);
            host.PublisherConfirmation = true;
            host.Heartbeat(TimeSpan.FromSeconds(20));
            if (broker.UsesTls)
            {
                // MassTransit accepts a certificate that nobody vouches for, unless told otherwise.
                host.UseSsl(tls =>
                {
                    tls.ServerName = broker.Host;
                    tls.Protocol = SslProtocols.None;
                    tls.EnforcePolicyErrors(SslPolicyErrors.RemoteCertificateChainErrors);
                });
            }
        });
    }

    private static void Receive(IRabbitMqBusFactoryConfigurator rabbit, Inbox inbox, Reception reception)
    {
        foreach (var service in inbox.Services)
        {
            rabbit.ReceiveEndpoint($"ews-{service}", queue =>
            {
                Declare(queue, DeliveriesInHand);
                queue.Handler<Delivery>(received =>
                    reception.TakeAsync(service, received.Message.Open(), received.CancellationToken));
            });
        }

        if (reception.TakesFromSources)
        {
            rabbit.ReceiveEndpoint(SourcesExchange, queue =>
            {
                // One at a time keeps a source's order.
                Declare(queue, 1);
                queue.ConfigureReceive(pipe => pipe.UseFilter(new AnyBody(reception)));
            });
        }
    }

    private static void Declare(IRabbitMqReceiveEndpointConfigurator queue, int inHand)
    {
        queue.SetQuorumQueue();

        // RabbitMQ 4 drops a message after 20 deliveries by default, which a long outage of the database can reach.
        queue.SetQueueArgument("x-delivery-limit", int.MaxValue);
        queue.PrefetchCount = inHand;
        queue.ConfigureConsumeTopology = false;
        queue.PublishFaults = false;
    }

    /// <summary>
    /// Takes a message's bytes before MassTransit tries to read them, whatever they and their headers are.
    /// </summary>
    private sealed class AnyBody(Reception reception) : IFilter<ReceiveContext>
    {
        public Task Send(ReceiveContext context, IPipe<ReceiveContext> next) => reception.TakeFromSourceAsync(
            context.Body.GetBytes(),
            context.TransportHeaders.TryGetHeader("traceparent", out var parent) ? parent as string : null,
            context.CancellationToken);

        public void Probe(ProbeContext context) => context.CreateFilterScope("observations");
    }
}
