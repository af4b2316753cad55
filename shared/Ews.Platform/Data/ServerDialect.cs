using System.Collections;
using System.Data;
using System.Data.Common;
using System.Text.RegularExpressions;
using Dapper;

namespace Ews.Platform.Data;

/// <summary>
/// What PostgreSQL and SQL Server share: one database with a schema for each store, and locks by name.
/// </summary>
internal abstract partial class ServerDialect : Dialect
{
    /// <summary>Long enough to wait for the writer's lock while a large portfolio is reviewed.</summary>
    protected const int CommandSeconds = 600;

    /// <summary>
    /// Each process has one pool for all stores, and a server has only so many connections for all processes.
    /// </summary>
    protected const int MostConnections = 30;

    internal const int RowsAtOnce = 5_000;

    public override bool IsShared => true;

    public static string SchemaOf(string store) => $"ews_{store}";

    /// <summary>
    /// Puts the store's schema before each table, since SQL Server has no search path. A table is a word in lower case
    /// after a keyword in upper case, so a second table is joined with JOIN and not with a comma, and the name of a
    /// common table expression stands in double quotes.
    /// </summary>
    public override string Translate(string store, string sql) => Table().Replace(sql, found =>
    {
        var table = found.Groups["table"];
        return table.Success ? found.Value.Insert(table.Index - found.Index, $"{SchemaOf(store)}.") : found.Value;
    });

    public override object? Bind(object? parameters) => parameters switch
    {
        null => null,
        IEnumerable many and not IEnumerable<KeyValuePair<string, object>> =>
            many.Cast<object>().Select(one => new StorableParameters(one)),
        _ => new StorableParameters(parameters),
    };

    public override DbTransaction BeginWrite(DbConnection connection, string lockName)
    {
        // Each statement after the lock must see what the last holder committed, so no snapshot may be taken before it.
        var transaction = connection.BeginTransaction(IsolationLevel.ReadCommitted);
        Lock(transaction, lockName, wait: true);
        return transaction;
    }

    public override IDisposable? TryHold(string lockName)
    {
        var connection = Open("");
        var isHeld = false;
        try
        {
            isHeld = Lock(connection.BeginTransaction(IsolationLevel.ReadCommitted), lockName, wait: false);
            return isHeld ? new Hold(connection, this) : null;
        }
        finally
        {
            if (!isHeld)
            {
                connection.Dispose();
            }
        }
    }

    public override bool IsTransient(Exception failure) =>
        IsOutage(failure) || (failure.InnerException is { } cause && IsTransient(cause));

    // The pool belongs to all stores, and goes with the dialect.
    public override void Close(string store)
    {
    }

    /// <summary>Takes a lock until the transaction ends, and says whether it did.</summary>
    protected abstract bool Lock(DbTransaction transaction, string name, bool wait);

    protected abstract bool IsOutage(Exception failure);

    [GeneratedRegex(
        @"'[^']*'|--.*|\b(?:FROM|JOIN|INTO|UPDATE|TABLE|REFERENCES|INDEX\s+\w+\s+ON)\s+(?<table>[a-z][a-z0-9_]*)(?![\w.(])")]
    private static partial Regex Table();

    /// <summary>Closing the connection ends its transaction, and with it the lock.</summary>
    private sealed class Hold(DbConnection connection, Dialect dialect) : IDisposable
    {
        public void Dispose()
        {
            try
            {
                connection.Dispose();
            }
            catch (Exception failure) when (dialect.IsTransient(failure))
            {
                // The lock went with the server.
            }
        }
    }

    private sealed class StorableParameters(object parameters) : SqlMapper.IDynamicParameters
    {
        public void AddParameters(IDbCommand command, SqlMapper.Identity identity)
        {
            ((SqlMapper.IDynamicParameters)new DynamicParameters(parameters)).AddParameters(command, identity);
            foreach (IDataParameter parameter in command.Parameters)
            {
                if (parameter.Value is string text)
                {
                    parameter.Value = BulkColumn.Storable(text);
                }
            }
        }
    }
}
