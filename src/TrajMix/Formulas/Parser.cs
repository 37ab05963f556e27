using System.Globalization;

namespace TrajMix.Formulas;

/// <summary>Parses a formula with R's operator precedence.</summary>
internal sealed class Parser
{
    // Evaluation recurses over the tree, so these bound its use of the stack.
    private const int DeepestNesting = 50,
        MostTokens = 2000;
    private const int ComparisonPrecedence = 4,
        UnaryPrecedence = 9;

    private readonly Source source;
    private readonly List<Token> tokens;
    private int next,
        depth;

    private Parser(Source source) => (this.source, tokens) = (source, Tokenizer.Split(source));

    private Token Current => tokens[next];

    public static Expression Parse(string text, string description)
    {
        if (text.Length > Limits.FormulaLength)
            throw new InputException(
                $"In {description}: there are more than {Wording.Count(Limits.FormulaLength, "character")}. Shorten it."
            );
        var parser = new Parser(new Source(text, description));
        if (parser.tokens.Count > MostTokens)
            throw new InputException($"In {description}: there are more than {MostTokens} names and operators. Shorten it.");
        Expression expression = parser.Operation(1);
        if (parser.Current.Kind == TokenKind.End)
            return expression;
        throw parser.Error(
            parser.Current.Is(")")
                ? "this ')' closes nothing. Remove it, or add the '(' that it belongs to."
                : $"an operator such as + is missing before {Wording.Quote(parser.Current.Value)}. A column name with spaces needs backticks: `like this`."
        );
    }

    private static int Precedence(Token token) =>
        token.Kind != TokenKind.Symbol
            ? 0
            : token.Value switch
            {
                "~" => 1,
                "|" or "||" => 2,
                "&" or "&&" => 3,
                "<" or ">" or "<=" or ">=" or "==" or "!=" => ComparisonPrecedence,
                "+" or "-" => 5,
                "*" or "/" => 6,
                "%in%" or "%%" or "%/%" => 7,
                ":" => 8,
                "^" => 10,
                _ => 0,
            };

    private Expression Operation(int leastPrecedence)
    {
        if (++depth > DeepestNesting)
            throw Error($"the formula is nested more than {DeepestNesting} deep here. Simplify it.");
        Expression left = Operand();
        while (Precedence(Current) >= leastPrecedence)
        {
            Token symbol = tokens[next++];
            Expression right = Operation(symbol.Is("^") ? UnaryPrecedence : Precedence(symbol) + 1);
            if (left is Binary { IsComparison: true } first && Precedence(symbol) == ComparisonPrecedence)
                throw source.Error(
                    symbol.Position,
                    $"comparisons cannot be chained. Write {first.Label} & {first.Right.Label} {symbol.Value} …"
                );
            left = Literals.Mark(new Binary(source, symbol.Position, symbol.Value, left, right));
        }
        depth--;
        return left;
    }

    private Expression Operand()
    {
        Token token = Current;
        if (token.Kind == TokenKind.End)
            throw Error("it ends where a column, a number or a function should follow.");
        if (token.Kind == TokenKind.Symbol && token.Value is not ("-" or "+" or "!" or "("))
            throw Error($"a column, a number or a function should come before this '{token.Value}'.");

        next++;
        return token.Kind switch
        {
            TokenKind.Number => new Number(source, token.Position, ParseNumber(token)),
            TokenKind.Text => new Text(source, token.Position, token.Value),
            TokenKind.Name when Current.Is("::") => CallInPackage(token),
            TokenKind.Name when Current.Is("(") => Literals.Mark(new Call(source, token.Position, token.Value, Arguments())),
            TokenKind.Name => new Name(source, token.Position, token.Value),
            _ when token.Is("(") => new Group(source, token.Position, Closed(Operation(1), token)),
            _ => new Unary(source, token.Position, token.Value, Operation(token.Is("!") ? ComparisonPrecedence : UnaryPrecedence)),
        };
    }

    private Call CallInPackage(Token package)
    {
        if (package.Value is not ("base" or "stats" or "splines" or "survival"))
            throw source.Error(
                package.Position,
                $"the functions of {package.Value} are not available, only some of base, stats, splines and survival. "
                    + "Compute this as a column of the data."
            );
        next++;
        return Current.Kind == TokenKind.Name && tokens[next + 1].Is("(") && Operand() is Call call
            ? call with
            {
                Position = package.Position,
                Prefix = package.Value + "::",
            }
            : throw Error($"a function should follow {package.Value}::, as in splines::ns(t, 2).");
    }

    // R marks a whole number with L.
    private double ParseNumber(Token token) =>
        double.TryParse(
            token.Value is [.. var digits, 'L'] ? digits : token.Value,
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double value
        ) && double.IsFinite(value)
            ? value
            : throw source.Error(
                token.Position,
                $"{Wording.Quote(token.Value)} is not a number. If it is a column, put its name in backticks."
            );

    private List<Argument> Arguments()
    {
        Token open = tokens[next++];
        List<Argument> arguments = [];
        while (!Current.Is(")") && (arguments.Count == 0 || Current.Is(",")))
        {
            if (arguments.Count > 0)
                next++;
            string? name = Current.Kind == TokenKind.Name && tokens[next + 1].Is("=") ? Current.Value : null;
            if (name is not null)
                next += 2;
            arguments.Add(new Argument(name, Operation(1)));
        }
        return Closed(arguments, open);
    }

    private T Closed<T>(T content, Token open)
    {
        if (Current.Kind == TokenKind.End)
            throw source.Error(open.Position, "this '(' is never closed. Add a ')'.");
        if (!Current.Is(")"))
            throw Error($"an operator or a ')' should come before {Wording.Quote(Current.Value)}.");
        next++;
        return content;
    }

    private InputException Error(string message) => source.Error(Current.Position, message);
}
