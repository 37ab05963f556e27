using System.Buffers;
using TrajMix.Core;
using TrajMix.Data;

namespace TrajMix.Formulas;

/// <summary>
/// One column of a model matrix. A value is 0 where a covariate is missing, which happens only if no observed outcome needs it.
/// </summary>
internal sealed record DesignColumn(string Name, string TermKey, LazyColumn Lazy)
{
    public double[] Values => Lazy.Whole;
}

/// <summary>Builds the columns and names of R's model.matrix, with treatment contrasts, on the given rows in their order.</summary>
internal sealed class DesignBuilder(Evaluator evaluator, int[] rows)
{
    public const string OffsetKey = "(offset)";
    private const int MostColumns = 500;

    private readonly Dictionary<(string Term, string Name), DesignColumn> built = [];

    /// <summary>A column that two term lists share is the same object in both.</summary>
    public List<DesignColumn> Build(TermList list)
    {
        List<DesignColumn> columns = list.HasIntercept ? [Product(Term.Intercept, [new Part(Term.Intercept, (_, _) => { })])] : [];
        bool needsConstant = !list.HasIntercept;
        for (int t = 0; t < list.Terms.Count; t++)
        {
            Term term = list.Terms[t];
            List<Part[]> products =
            [
                [],
            ];
            foreach (Expression variable in term.Variables)
            {
                // Without an intercept, the first factor keeps all its levels and so supplies the constant.
                bool suppliesConstant = needsConstant && evaluator.Evaluate(variable) is FactorVariable;
                needsConstant &= !suppliesConstant;
                List<Part> parts = Parts(variable, contrasts: !suppliesConstant && HasMargin(list, t, variable));
                if (columns.Count + ((long)products.Count * parts.Count) > MostColumns)
                    throw variable.Error(
                        $"{term.Label} takes the design past {MostColumns} columns. If {variable.Label} is a measurement, "
                            + "check that its cells are plain numbers; otherwise merge levels or use fewer terms."
                    );
                products = [.. parts.SelectMany(part => products.Select(Part[] (product) => [.. product, part]))];
            }
            Limits.RequireMemory(
                Limits.KeptColumns(rows.Length, columns.Count + products.Count),
                $"The design with {term.Label}",
                "Use fewer rows or terms."
            );
            columns.AddRange(products.Select(product => Product(term.Key, product)));
        }
        return columns;
    }

    /// <summary>The sum of the list's offsets; null if it has none.</summary>
    public DesignColumn? Offset(TermList list)
    {
        double[]? sum = null;
        foreach (Call offset in list.Offsets)
            Dense.AddScaled(sum ??= new double[rows.Length], 1, Product(offset.Label, [.. Parts(offset, contrasts: false)]).Values);
        return sum is null ? null : new DesignColumn(OffsetKey, OffsetKey, sum);
    }

    /// <summary>The columns, followed by the offset if there is one.</summary>
    public List<DesignColumn> BuildWithOffset(TermList list) => Offset(list) is { } offset ? [.. Build(list), offset] : Build(list);

    // A factor drops its first level when an earlier term already holds the rest of this one.
    private static bool HasMargin(TermList list, int t, Expression variable)
    {
        string[] rest = [.. list.Terms[t].Variables.Select(other => other.Label).Where(label => label != variable.Label)];
        return (rest.Length == 0 && list.HasIntercept)
            || list.Terms.Take(t).Any(earlier => !rest.Except(earlier.Variables.Select(other => other.Label)).Any());
    }

    private List<Part> Parts(Expression variable, bool contrasts)
    {
        Variable values = evaluator.Evaluate(variable);
        if (values is FactorVariable factor)
            return [.. LevelParts(variable, factor).Skip(contrasts ? 1 : 0)];
        CompactList<double>[] columns = ((NumericVariable)values).Lists;
        return
        [
            .. columns.Select(
                (column, c) =>
                    new Part(
                        columns.Length == 1 ? variable.Label : $"{variable.Label}{c + 1}",
                        (own, product) => MultiplyBy(column, own, product)
                    )
            ),
        ];
    }

    private IEnumerable<Part> LevelParts(Expression variable, FactorVariable factor)
    {
        int[] present = [.. rows.Select(row => factor.Codes[row]).Distinct().Where(code => code >= 0).Order()];
        IReadOnlyList<string> levels = evaluator
            .Encoding(variable, () => new() { Levels = [.. present.Select(code => factor.Levels[code])] })
            .Levels
            ?? [];
        bool IsAboutIt(string note) => variable.Parts.Any(part => note.StartsWith(part.Label + " ", StringComparison.Ordinal));
        if (levels.Count < 2)
            throw variable.Error(
                $"{variable.Label} has only the level {Wording.List(levels.Select(Wording.Quote))} in the usable rows, "
                    + $"so it explains nothing. {evaluator.Notes.FirstOrDefault(IsAboutIt) ?? "Remove it."}"
            );
        if (present.Select(code => factor.Levels[code]).Except(levels).FirstOrDefault() is { } unseen)
            throw Levels.Unseen(evaluator.Data, rows.Where(row => Levels.At(factor, row) == unseen).Min(), variable, unseen, levels);

        Dictionary<string, int> codes = present.ToDictionary(code => factor.Levels[code]);
        return levels.Select(level =>
        {
            int code = codes.GetValueOrDefault(level, int.MinValue);
            return new Part(variable.Label + level, (own, product) => KeepLevel(factor.Codes, code, own, product));
        });
    }

    private DesignColumn Product(string termKey, Part[] parts)
    {
        string name = string.Join(':', parts.Select(part => part.Name));
        if (built.TryGetValue((termKey, name), out DesignColumn? column))
            return column;
        void Fill(int start, Span<double> values)
        {
            values.Fill(1);
            foreach (Part part in parts)
                part.Multiply(rows.AsSpan(start, values.Length), values);
        }
        return built[(termKey, name)] = new DesignColumn(name, termKey, new LazyColumn(rows.Length, Fill));
    }

    private static void MultiplyBy(CompactList<double> column, ReadOnlySpan<int> rows, Span<double> product)
    {
        double[] values = ArrayPool<double>.Shared.Rent(rows.Length);
        column.Gather(rows, values);
        for (int i = 0; i < product.Length; i++)
            product[i] = double.IsNaN(values[i]) ? 0 : product[i] * values[i];
        ArrayPool<double>.Shared.Return(values);
    }

    private static void KeepLevel(int[] codes, int code, ReadOnlySpan<int> rows, Span<double> product)
    {
        for (int i = 0; i < product.Length; i++)
            product[i] = codes[rows[i]] == code ? product[i] : 0;
    }

    private sealed record Part(string Name, Action<ReadOnlySpan<int>, Span<double>> Multiply);
}
