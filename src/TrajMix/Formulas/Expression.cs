using System.Globalization;

namespace TrajMix.Formulas;

/// <summary>The text of a formula or option, for errors that point into it.</summary>
internal sealed record Source(string Text, string Description)
{
    public InputException Error(int position, string message) =>
        new($"In {Description}: {message}\n    {Text.ReplaceLineEndings(" ").Replace('\t', ' ')}\n    {new string(' ', position)}^");
}

/// <summary>A node of a parsed formula. <see cref="Label"/> is its text as R would print it, which names its columns.</summary>
internal abstract record Expression(Source Source, int Position)
{
    public abstract string Label { get; }

    public virtual IEnumerable<Expression> Children => [];

    /// <summary>This node and everything below it, left to right.</summary>
    public IEnumerable<Expression> Parts => Children.SelectMany(child => child.Parts).Prepend(this);

    /// <summary>The names of the columns that it reads, and of constants such as pi.</summary>
    public IEnumerable<string> Names => Parts.OfType<Name>().Select(name => name.Value).Distinct();

    public InputException Error(string message) => Source.Error(Position, message);
}

internal sealed record Name(Source Source, int Position, string Value) : Expression(Source, Position)
{
    public override string Label =>
        Value.All(Tokenizer.IsNamePart) && Value is [not '_', ..] && !Tokenizer.StartsNumber(Value, 0) ? Value : $"`{Value}`";
}

internal sealed record Number(Source Source, int Position, double Value) : Expression(Source, Position)
{
    public override string Label => Format(Value);

    /// <summary>Fifteen significant digits, in scientific notation where that is shorter, as in R.</summary>
    public static string Format(double value)
    {
        string scientific = value.ToString("0.##############e+00", CultureInfo.InvariantCulture);
        string plain = (value + 0.0).ToString("0." + new string('#', 30), CultureInfo.InvariantCulture);
        return plain.Length <= scientific.Length && (plain.Trim('-') != "0" || value == 0) ? plain : scientific;
    }
}

internal sealed record Text(Source Source, int Position, string Value) : Expression(Source, Position)
{
    public override string Label => $"\"{Value}\"";
}

internal sealed record Group(Source Source, int Position, Expression Inner) : Expression(Source, Position)
{
    public override string Label => $"({Inner.Label})";

    public override IEnumerable<Expression> Children => [Inner];
}

internal sealed record Unary(Source Source, int Position, string Operator, Expression Operand) : Expression(Source, Position)
{
    public override string Label => Operator + Operand.Label;

    public override IEnumerable<Expression> Children => [Operand];
}

internal sealed record Binary(Source Source, int Position, string Operator, Expression Left, Expression Right)
    : Expression(Source, Position)
{
    public override string Label =>
        Operator is "/" or "^" or ":" ? Left.Label + Operator + Right.Label : $"{Left.Label} {Operator} {Right.Label}";

    public override IEnumerable<Expression> Children => [Left, Right];
}

internal sealed record Argument(string? Name, Expression Value);

internal sealed record Call(Source Source, int Position, string Function, IReadOnlyList<Argument> Arguments) : Expression(Source, Position)
{
    public override string Label =>
        $"{Function}({string.Join(", ", Arguments.Select(argument => (argument.Name is null ? "" : $"{argument.Name} = ") + argument.Value.Label))})";

    public override IEnumerable<Expression> Children => Arguments.Select(argument => argument.Value);

    /// <summary>The arguments matched by name and then by position, with null for those left out. The first is required.</summary>
    public Expression?[] Match(params string[] parameters)
    {
        var matched = new Expression?[parameters.Length];
        foreach (Argument argument in Arguments.OrderBy(argument => argument.Name is null))
        {
            int place = argument.Name is null ? Array.IndexOf(matched, null) : Array.IndexOf(parameters, argument.Name);
            if (place < 0 || matched[place] is not null)
                throw argument.Value.Error($"{Function}() has no place for this argument. It takes {Wording.List(parameters)}.");
            matched[place] = argument.Value;
        }
        return matched[0] is null ? throw Error($"{Function}() needs something between its parentheses, such as a column.") : matched;
    }
}
