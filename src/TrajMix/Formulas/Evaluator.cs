namespace TrajMix.Formulas;

/// <summary>Evaluates the variables of formulas on every row of a data set, each once. As in R, this comes before any row is dropped.</summary>
/// <param name="data">The data.</param>
/// <param name="saved">Encodings from an earlier fit, which are used in place of new ones.</param>
internal sealed class Evaluator(Dataset data, IReadOnlyDictionary<string, TermEncoding>? saved = null)
{
    private readonly Dictionary<string, Variable> variables = [];
    private readonly List<string> notes = [];
    private Scope scope = new(double.IsFinite);

    public Dataset Data => data;

    /// <summary>The encodings in use, by the variable's label. What is learned on the way to levels is under label$what.</summary>
    public SortedDictionary<string, TermEncoding> Encodings { get; } = new(StringComparer.Ordinal);

    /// <summary>What R would let pass in these data, but is likely a slip.</summary>
    public IEnumerable<string> Notes => notes.Distinct();

    public Variable Evaluate(Expression expression)
    {
        string label = expression.Label;
        if (!variables.TryGetValue(label, out Variable? variable))
        {
            // A factor stays one, though a few new rows may hold only those of its levels that are numbers.
            variables[label] = variable = Saved(label)?.Levels is null ? Compute(expression) : Factor(expression);
            foreach (Data.CompactList<double> column in (variable as NumericVariable)?.Lists ?? [])
                data.RequireFinite(column, label);
        }
        return variable;
    }

    /// <summary>One number for each row, which must not be modified.</summary>
    public double[] Numbers(Expression expression) =>
        AsColumn(expression) is { } name ? ColumnVariables.Numbers(name, this) : Numbers(expression, Compute(expression));

    public static double[] Numbers(Expression expression, Variable values) =>
        values switch
        {
            NumericVariable { Columns: [double[] column] } => column,
            FactorVariable { IsLogical: true } logical => Array.ConvertAll(logical.Codes, code => code < 0 ? double.NaN : code),
            _ => throw expression.Error(
                $"one number for each row is needed here, which {expression.Label} does not give. Use it as a term of its own."
            ),
        };

    /// <summary>Numbers for bounds, which may come out infinite. The given values stand in for one part of the expression.</summary>
    public double[] Bounds(Expression expression, Expression? part = null, double[]? values = null) =>
        Within(new(IsNumber, part?.Label, values), () => Numbers(expression));

    /// <summary>As <see cref="Bounds"/>, but a value outside a function's domain gives NaN and no error.</summary>
    public double[] Probe(Expression expression, Expression part, double[] values) =>
        Within(new(_ => true, part.Label, values), () => Numbers(expression));

    /// <summary>For a function that may bring an infinite argument back, as in pmax(log(x), 0).</summary>
    public double[] NumbersOrInfinite(Expression expression)
    {
        Func<double, bool> accepts = scope.Accepts;
        return Within(scope with { Accepts = result => IsNumber(result) || accepts(result) }, () => Numbers(expression));
    }

    /// <summary>Evaluates something whose other rows will be thrown away, and so may fail, as in ifelse(x > 0, log(x), 0).</summary>
    public T OnlyFor<T>(Func<int, bool> rows, Func<T> evaluate)
    {
        Func<int, bool>? outer = scope.Rows;
        return Within(scope with { Rows = outer is null ? rows : row => outer(row) && rows(row) }, evaluate);
    }

    public T ForAllRows<T>(Func<T> evaluate) => Within(scope with { Rows = null }, evaluate);

    /// <summary>Whether this result of arithmetic is an error in this row.</summary>
    public bool Refuses(double result, int row) => !double.IsFinite(result) && !scope.Accepts(result) && scope.Rows?.Invoke(row) != false;

    /// <summary>The variable's saved encoding, or else what it learns now.</summary>
    public TermEncoding Encoding(Expression expression, Func<TermEncoding> learn) => Encoding(expression.Label, learn);

    public TermEncoding Encoding(string key, Func<TermEncoding> learn)
    {
        if (!Encodings.TryGetValue(key, out TermEncoding? encoding))
            Encodings[key] = encoding = Saved(key) ?? learn();
        return encoding;
    }

    public TermEncoding? Saved(string key) => saved?.GetValueOrDefault(key);

    public void Note(string note) => notes.Add(note);

    public FactorVariable Factor(Expression expression) =>
        AsColumn(expression) is { } name ? ColumnVariables.Factor(name, this) : Factor(expression, Compute(expression));

    public FactorVariable Factor(Expression expression, Variable values) =>
        values as FactorVariable
        ?? FactorVariable.From(
            data,
            Column.FromNumbers(expression.Label, data.RequireFinite(Numbers(expression, values), expression.Label))
        );

    /// <summary>As a term would be, but numbers and truth values are such even where the caller holds them as text.</summary>
    public Variable Operand(Expression expression) =>
        AsColumn(expression) is { } name ? ColumnVariables.Operand(name, this) : Compute(expression);

    public bool IsConstant(Expression expression) =>
        expression switch
        {
            Name name => Constant(name) is not null,
            Call call when SummaryFunctions.Names.Contains(call.Function) => true,
            _ => expression.Children.All(IsConstant),
        };

    /// <summary>The value of an argument that must be the same for all rows.</summary>
    public double Scalar(Expression expression)
    {
        if (expression is Number number)
            return number.Value;
        return IsConstant(expression) && ForAllRows(() => Numbers(expression)) is [double value, ..]
            ? value
            : throw expression.Error("a number is needed here, not a column.");
    }

    /// <summary>The value of an argument such as raw = TRUE.</summary>
    public bool Flag(Expression? argument, bool usual = false)
    {
        if (argument is null)
            return usual;
        double value = IsConstant(argument) ? Scalar(argument) : double.NaN;
        return double.IsNaN(value) ? throw argument.Error("TRUE or FALSE is needed here, written in full.") : value != 0;
    }

    /// <summary>What TRUE, FALSE, T or F says; null for anything else.</summary>
    public bool? Truth(Expression expression) =>
        expression is Name { IsTruth: true } name && Constant(name) is { } value ? value != 0 : null;

    public Column FindColumn(Name name) =>
        name.Value == Name.Dot && !data.Has(Name.Dot)
            ? throw name.Error("'.' stands for the other columns only among a formula's fixed terms. Name the columns here.")
            : data.Find(name.Value, name.Error);

    /// <summary>The columns that it reads, each once, without constants such as pi and names that the data lack.</summary>
    public IEnumerable<Column> ColumnsOf(Expression expression) =>
        expression.Parts.OfType<Name>().Where(name => Constant(name) is null && data.Has(name.Value)).Select(FindColumn).Distinct();

    /// <summary>The name, if the expression is nothing but a column of the data.</summary>
    public Name? AsColumn(Expression expression) => expression is Name name && Constant(name) is null && !IsReplaced(name) ? name : null;

    public Variable Compute(Expression expression) =>
        expression switch
        {
            _ when IsReplaced(expression) => new NumericVariable([scope.Values!]),
            Number number => Repeat(number.Value),
            Name name when Constant(name) is double value => name.IsTruth || double.IsNaN(value)
                ? Conditions.Logical(data.RowCount, _ => value)
                : Repeat(value),
            Name name => ColumnVariables.Term(name, this),
            Group group => Compute(group.Inner),
            Unary { Operator: "!" } negation => Conditions.Not(negation, this),
            Unary sign => Arithmetic.Map(sign, sign.Operand, sign.Operator == "-" ? x => -x : x => x, this),
            Binary { Operator: ":" } range => Vectors.Single(range, this),
            Binary { IsCondition: true } condition => Conditions.Test(condition, this),
            Binary operation => Arithmetic.Combine(operation, this),
            Call call => Functions.Apply(call, this),
            _ => throw expression.Error(
                "text can only be compared with a column, as in I(sex == \"Male\"). A column name goes in backticks, not quotes."
            ),
        };

    private static bool IsNumber(double value) => !double.IsNaN(value);

    private bool IsReplaced(Expression expression) => scope.Part is not null && expression.Label == scope.Part;

    private double? Constant(Name name) =>
        name.Constant is { } value && !data.Columns.Any(column => column.Name == name.Value) ? value : null;

    private NumericVariable Repeat(double value) =>
        new([
            [.. Enumerable.Repeat(value, data.RowCount)],
        ]);

    private T Within<T>(Scope inner, Func<T> evaluate)
    {
        Scope outer = scope;
        scope = inner;
        try
        {
            return evaluate();
        }
        finally
        {
            scope = outer;
        }
    }

    /// <param name="Accepts">Which results of arithmetic are no error.</param>
    /// <param name="Part">The label of a part for which other values stand in.</param>
    /// <param name="Values">Those values.</param>
    /// <param name="Rows">The rows whose results will be used; null for all.</param>
    private sealed record Scope(Func<double, bool> Accepts, string? Part = null, double[]? Values = null, Func<int, bool>? Rows = null);
}
