using System.Data.Common;

namespace Ews.Platform.Data;

/// <summary>
/// What differs between database engines. All other SQL is written once, in the subset that they share.
/// </summary>
public abstract class Dialect
{
    /// <summary>The engine's name in settings, and in the names of migrations that are for it alone.</summary>
    public abstract string Name { get; }

    /// <summary>Opens a connection to a service's own tables.</summary>
    public abstract DbConnection Open(string store);

    public virtual DbConnection OpenForWriting(string store) => Open(store);

    /// <summary>
    /// Starts a transaction that waits for a named lock, and is its only holder in any process until it ends.
    /// </summary>
    public abstract DbTransaction BeginWrite(DbConnection connection, string lockName);

    /// <summary>Starts a transaction that sees one state of the store, and holds up no writer.</summary>
    public abstract DbTransaction BeginRead(DbConnection connection);

    /// <summary>
    /// Takes a named lock until it is disposed or this process ends. Null where someone else holds it.
    /// </summary>
    public abstract IDisposable? TryHold(string lockName);

    /// <summary>A query that gives 1 if the store has the table <c>migrations(name)</c>, and 0 if not.</summary>
    public abstract string FindMigrationJournal(string store);

    /// <summary>Creates that table.</summary>
    public abstract string CreateMigrationJournal(string store);

    /// <summary>A statement as it is sent to the engine.</summary>
    public virtual string Translate(string store, string sql) => sql;

    /// <summary>A statement's parameters as they are given to Dapper.</summary>
    public virtual object? Bind(object? parameters) => parameters;

    /// <summary>
    /// A migration's placeholder in this engine's words. Column types: <c>key</c> (case-sensitive text of at most 200
    /// characters, which can be indexed), <c>text</c>, <c>int</c> (64 bits), <c>real</c>, <c>bool</c>, <c>date</c>,
    /// <c>time</c> and <c>bytes</c>. After a table: <c>table</c>, or <c>narrow</c> to keep small rows in key order.
    /// </summary>
    public abstract string Spell(string placeholder);

    /// <summary>What follows ORDER BY to take a page.</summary>
    public abstract string Page(int limit, long offset = 0);

    /// <summary>The right side of IN, for a parameter made by <see cref="List{T}"/>, of any length.</summary>
    public abstract string In(string parameter);

    public abstract object List<T>(IEnumerable<T> values);

    /// <summary>
    /// A query that finds its rows by each text of a <see cref="List{T}"/> in turn. It is for one that also has other
    /// conditions on an index: with plain <see cref="In"/>, a planner may use those alone and read most of the table.
    /// </summary>
    /// <param name="query">Given what is to follow the key's column. It may sort by that column first.</param>
    public virtual string ForEachKey(string parameter, Func<string, string> query) => query($"IN {In(parameter)}");

    /// <summary>A query for the next values of an indexed column after a parameter, each once and in order.</summary>
    public virtual string NextKeys(string table, string column, string after, int limit) =>
        $"SELECT DISTINCT {column} FROM {table} WHERE {column} > {after} ORDER BY {column} {Page(limit)}";

    /// <summary>
    /// Inserts rows whose properties are the table's columns, and counts them. A property must have its column's type:
    /// a bulk copy does not convert between whole and real numbers.
    /// </summary>
    /// <param name="ifAbsent">Leaves out the rows whose key is taken.</param>
    public abstract int Insert<T>(Work work, string table, IEnumerable<T> rows, bool ifAbsent);

    /// <summary>Writes every column of the rows, each found by its one key column.</summary>
    public abstract void Update<T>(Work work, string table, string key, IEnumerable<T> rows);

    /// <summary>
    /// Whether a failure lies with the database or its disk, so that the same work may succeed later.
    /// </summary>
    public abstract bool IsTransient(Exception failure);

    /// <summary>Whether processes on many machines, and many of one role, can use the database together.</summary>
    public virtual bool IsShared => false;

    /// <summary>Lets go of the store's files and connections.</summary>
    public abstract void Close(string store);
}
