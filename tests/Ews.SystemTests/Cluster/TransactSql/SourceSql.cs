using System.Text.RegularExpressions;
using Ews.Platform.Data;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ews.SystemTests.Cluster.TransactSql;

/// <param name="Text">A statement, or the clauses that follow a table's name.</param>
public sealed record FoundSql(string Place, string Text, bool IsWhole);

/// <summary>
/// Finds the SQL in a C# file by reading it, so that no statement depends on a test to run it. Every string with an SQL
/// keyword must come out as a statement, as part of one, or as clauses; one that does not is an error.
/// </summary>
public sealed partial class SourceSql(string path, string code, Dialect dialect)
{
    private readonly SyntaxNode root = CSharpSyntaxTree.ParseText(code).GetRoot();
    private readonly HashSet<SyntaxNode> inlined = [];

    public List<FoundSql> Find()
    {
        var texts = root.DescendantNodes(node => !IsText(node)).Where(IsText)
            .Where(text => Keyword().IsMatch(text.ToString()) || RoleOf(text) is not null)
            .Where(text => text.FirstAncestorOrSelf<MethodDeclarationSyntax>()?.Identifier.Text != "OrderBy")
            .Select(text => (Node: text, Text: Spell(text).Trim()))
            .ToList();
        return [.. texts.Where(text => !inlined.Contains(text.Node)).Select(text => Classify(text.Node, text.Text))];
    }

    private static bool IsText(SyntaxNode node) => node is InterpolatedStringExpressionSyntax
        || node.IsKind(SyntaxKind.StringLiteralExpression)
        || (node is BinaryExpressionSyntax { OperatorToken.Text: "+" } sum && (IsText(sum.Left) || IsText(sum.Right)));

    private static bool IsLoopIndex(IdentifierNameSyntax name) => name.Ancestors()
        .OfType<ForEachVariableStatementSyntax>()
        .Any(loop => $"{loop.Expression}".EndsWith(".Index()", StringComparison.Ordinal)
            && $"{loop.Variable}".StartsWith($"var ({name},", StringComparison.Ordinal));

    // The pieces that lists are filtered and sorted by need hold no keyword, and are known by where they stand.
    private static string? RoleOf(SyntaxNode text)
    {
        if (text.Parent is ArgumentSyntax { Parent: ArgumentListSyntax { Parent: InvocationExpressionSyntax call } list } argument)
        {
            return ((call.Expression as MemberAccessExpressionSyntax)?.Name.Identifier.Text, list.Arguments.IndexOf(argument)) switch
            {
                ("And", 0) or ("Whether", 1) => "WHERE {0}",
                ("Containing", 0) => "WHERE {0} LIKE ? ESCAPE '!'",
                _ => null,
            };
        }

        var isTerm = text.Parent is ExpressionElementSyntax
            && text.FirstAncestorOrSelf<VariableDeclaratorSyntax>()?.Identifier.Text == "Orders";
        return isTerm ? "ORDER BY {0}" : null;
    }

    [GeneratedRegex(@"\b(SELECT|INSERT|UPDATE|DELETE|MERGE|FROM|JOIN|WHERE|HAVING|BY|WHEN|COALESCE|NULL|LIKE|IN|TABLE)\b[ (\n""]")]
    private static partial Regex Keyword();

    [GeneratedRegex(@"^(SELECT|INSERT|UPDATE|DELETE|WITH)\b")]
    private static partial Regex Statement();

    private FoundSql Classify(SyntaxNode node, string text) => RoleOf(node) switch
    {
        { } frame => new FoundSql(PlaceOf(node), frame.Replace("{0}", text).Replace("?", "@value"), IsWhole: false),
        _ when Statement().IsMatch(text) => new FoundSql(PlaceOf(node), text, IsWhole: true),
        _ when text.StartsWith("WHERE ", StringComparison.Ordinal) => new FoundSql(PlaceOf(node), text, IsWhole: false),
        _ => throw Unknown(node),
    };

    private string Spell(SyntaxNode node) => node switch
    {
        LiteralExpressionSyntax literal => literal.Token.ValueText,
        BinaryExpressionSyntax sum => Spell(sum.Left) + Spell(sum.Right),
        InterpolatedStringExpressionSyntax whole => string.Concat(whole.Contents.Select(Spell)),
        InterpolatedStringTextSyntax text => text.TextToken.ValueText,
        InterpolationSyntax hole => Spell(hole.Expression),
        InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax method } call => method.Name.Identifier.Text switch
        {
            "Page" => dialect.Page(1),
            "In" => dialect.In(Spell(call.ArgumentList.Arguments[0].Expression)),
            "OrderBy" => "ORDER BY id",
            _ => throw Unknown(node),
        },

        // A filter's conditions and a caller's clauses are checked where they are written.
        MemberAccessExpressionSyntax { Name.Identifier.Text: "Where" } or IdentifierNameSyntax { Identifier.Text: "clauses" } => "",
        IdentifierNameSyntax { Identifier.Text: "isListed" } => dialect.ForEachKey("@keys", isListed => isListed),
        IdentifierNameSyntax name => IsLoopIndex(name) ? "0" : Inline(name),
        _ => throw Unknown(node),
    };

    private string Inline(IdentifierNameSyntax name)
    {
        var value = name.Ancestors()
            .SelectMany(scope => scope.DescendantNodes().OfType<VariableDeclaratorSyntax>())
            .FirstOrDefault(variable => variable.Identifier.Text == name.Identifier.Text)?.Initializer?.Value
                ?? throw Unknown(name);
        var text = Spell(value);
        if (!Statement().IsMatch(text.Trim()))
        {
            inlined.Add(value);
        }

        // What a loop appends to it is checked once.
        var appended = value.FirstAncestorOrSelf<BlockSyntax>()?.DescendantNodes().OfType<AssignmentExpressionSyntax>()
            .Where(sum => sum.IsKind(SyntaxKind.AddAssignmentExpression) && $"{sum.Left}" == name.Identifier.Text)
            .Select(sum => sum.Right)
            .ToList() ?? [];
        inlined.UnionWith(appended);
        return text + string.Concat(appended.Select(Spell));
    }

    private string PlaceOf(SyntaxNode node) => $"{path}:{node.GetLocation().GetLineSpan().StartLinePosition.Line + 1}";

    private InvalidOperationException Unknown(SyntaxNode node) => new(
        $"{PlaceOf(node)}: {node} cannot be checked as SQL. Write the statement as one string, with constants of its file, "
        + $"or teach {nameof(SourceSql)} this form.");
}
