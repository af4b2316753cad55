using Ews.Platform.Data;
using Ews.Platform.Messaging;
using Ews.Platform.Security;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Quartz;

namespace Ews.Platform.Scheduling;

/// <summary>
/// Has Quartz call the jobs of this process's roles, makes up at the start for a period that was missed, and takes over
/// runs whose process died. On a database server, Quartz is clustered. The ledger has the last word on every run.
/// </summary>
internal sealed partial class Scheduler(
    ISchedulerFactory factory, JobLedger ledger, Schedules schedules, Installation installation, Dialect dialect, ILogger<Scheduler> log)
    : BackgroundService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(5);

    private readonly List<Job> jobs = [.. ledger.Jobs.Where(job => installation.Plays(job.Role))];
    private readonly Queue<DueRun> due = [];
    private IScheduler? quartz;

    public static IServiceCollection AddTo(IServiceCollection services, Installation installation, DatabaseSettings database) => services
        .AddStore<JobStore>()
        .AddSingleton<JobLedger>()
        .AddSingleton<Schedules>()
        .AddJob<Backlog>(
            "prune", Installation.WebRole, "0 30 3 * * ?", Permission.Administer, (backlog, _) => backlog.PruneAsync())
        .AddQuartz(quartz => Cluster(quartz, installation, database))
        .AddHostedService<Scheduler>();

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        schedules.RefuseOthersThan(ledger.Jobs);
        await FindOrphansAsync();
        foreach (var job in jobs)
        {
            if (schedules.LatestPeriod(job) is { } period && !ledger.HasRunSince(job, period))
            {
                due.Enqueue(new DueRun(job, period));
            }
        }

        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        if (quartz is not null)
        {
            await quartz.Shutdown(waitForJobsToComplete: false, cancellationToken);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (var isStarted = false; jobs.Count > 0 && !stoppingToken.IsCancellationRequested;)
        {
            try
            {
                isStarted = isStarted || await TryStartAsync(stoppingToken);
                for (; due.TryPeek(out var run) && !stoppingToken.IsCancellationRequested; due.Dequeue())
                {
                    await ledger.RunAsync(run.Job, run.Period, Actor.System);
                }

                await Task.Delay(isStarted ? LookEvery : LookEvery / 10, stoppingToken);
                await FindOrphansAsync();
            }
            catch (Exception failure)
            {
                if (!stoppingToken.IsCancellationRequested)
                {
                    Held(failure.Message);
                    await Task.Delay(LookEvery, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                }
            }
        }
    }

    private static void Cluster(IQuartzBuilder quartz, Installation installation, DatabaseSettings database)
    {
        if (database.Provider == DatabaseSettings.Sqlite)
        {
            return;
        }

        quartz.ConfigureScheduler(scheduler =>
        {
            scheduler.InstanceName = "ews";
            scheduler.InstanceId = Guid.NewGuid().ToString("N");
            scheduler.IdleWaitTime = LookEvery;
        });
        quartz.ServeExecutionGroups([.. installation.Roles, "_"]);
        quartz.UsePersistentStore(store =>
        {
            _ = database.Provider == DatabaseSettings.Postgres
                ? store.UsePostgres(
                    Npgsql.NpgsqlFactory.Instance, PostgresDialect.WithDefaults(database.ConnectionString))
                : store.UseSqlServer(
                    Microsoft.Data.SqlClient.SqlClientFactory.Instance,
                    SqlServerDialect.WithDefaults(database.ConnectionString));
            store.ConfigureStore(options =>
            {
                options.TablePrefix = $"{ServerDialect.SchemaOf(JobStore.Jobs)}.qrtz_";
                options.DbRetryInterval = LookEvery;
            });
            store.ProvisionSchema();
            store.UseClustering();
        });
    }

    private async Task FindOrphansAsync()
    {
        foreach (var job in jobs)
        {
            if (await ledger.RecoverAsync(job) is { } period && schedules.Of(job) is not null)
            {
                due.Enqueue(new DueRun(job, period));
            }
        }
    }

    private async Task<bool> TryStartAsync(CancellationToken stopping)
    {
        // Replicas that start together take turns at creating Quartz's tables and triggers.
        using var turn = dialect.IsShared ? dialect.TryHold("scheduler") : null;
        if (dialect.IsShared && turn is null)
        {
            return false;
        }

        quartz = await factory.GetScheduler(stopping);
        foreach (var job in jobs)
        {
            if (schedules.Of(job) is not { } cron)
            {
                await quartz.DeleteJob(new JobKey(job.Name), stopping);
                continue;
            }

            // Replacing lets a changed schedule take effect. It can fire a tick twice, which the ledger absorbs.
            await quartz.ScheduleJob(
                JobBuilder.Create<Call>().WithIdentity(job.Name).RequestRecovery().Build(),
                TriggerBuilder.Create()
                    .WithIdentity(job.Name)
                    .WithExecutionGroup(job.Role)
                    .WithCronSchedule(CronScheduleBuilder.Create(cron))
                    .Build(),
                ScheduleJobOptions.Replacing,
                stopping);
        }

        await quartz.Start(stopping);
        return true;
    }

    [LoggerMessage(LogLevel.Warning, "Jobs cannot be scheduled now, and will be tried again: {Cause}")]
    private partial void Held(string cause);

    private sealed record DueRun(Job Job, DateTimeOffset Period);

    // A clustered Quartz stores this type's name with its jobs.
    internal sealed class Call(
        JobLedger ledger, Schedules schedules, Dialect dialect, IHostApplicationLifetime lifetime) : IJob
    {
        public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default)
        {
            // A late or recovered firing has a time of its own, but belongs to the same period as the one that it replaces.
            var job = ledger.Jobs.FirstOrDefault(known => known.Name == context.JobDetail.Key.Name);
            var period = job is null ? null : schedules.LatestPeriod(job, context.ScheduledFireTimeUtc);
            while (period is not null && !lifetime.ApplicationStopping.IsCancellationRequested)
            {
                try
                {
                    await ledger.RunAsync(job!, period, Actor.System);
                    return;
                }
                catch (Exception failure) when (dialect.IsTransient(failure))
                {
                    await Task.Delay(LookEvery, lifetime.ApplicationStopping)
                        .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                }
            }
        }
    }
}
