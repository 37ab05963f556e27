using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Options;

namespace TrajMix.Parameters;

/// <summary>One reported number of a kind: its place in that kind's list or matrix, and the labels that name the place.</summary>
internal sealed record Entry(int Row, int Column, params string[] Labels);

/// <summary>Names one reported number. The class counts from 1, and is 0 for the masses' overall values.</summary>
internal readonly record struct ParameterKey(int Class, ParameterKind Kind, int Row = 0, int Column = 0);

/// <summary>How a start at the pooled fit is to differ from the others.</summary>
/// <param name="IsStandard">Whether it is one of the first few, which draw nothing.</param>
/// <param name="EffectShare">The share of the variance that goes to the random effects.</param>
/// <param name="Correlation">The correlation of errors a typical gap apart.</param>
/// <param name="Random">For whatever else a kind varies.</param>
internal sealed record StartPlan(bool IsStandard, double EffectShare, double Correlation, CounterRandom Random);

/// <summary>One class of a saved model, on its way into a model that may have other terms.</summary>
internal sealed record SavedClass(FittedModel Model, LatentClass Own, Coordinates Target);

/// <summary>One class of a fit, on its way into the model file.</summary>
/// <param name="Frame">The data.</param>
/// <param name="Natural">Its estimates.</param>
/// <param name="Reported">The reported value of a kind's entry, with its standard error.</param>
internal sealed record FittedClass(ModelFrame Frame, NaturalClass Natural, Func<ParameterKind, int, (double Value, double? Error)> Reported)
{
    public Coefficient[] Coefficients(ParameterKind kind, IEnumerable<(string? Outcome, string Term)> names) =>
        [
            .. names.Select(
                (name, row) =>
                    new Coefficient
                    {
                        Outcome = name.Outcome,
                        Term = name.Term,
                        Estimate = Reported(kind, row).Value,
                        StandardError = Reported(kind, row).Error,
                    }
            ),
        ];
}

/// <summary>
/// Declares one kind of parameter, once, for all that has to know it. A value has three forms: its entries of a class's working vector ψ;
/// its natural form, a matrix in the data's units; and the numbers that are reported.
/// </summary>
/// <param name="name">As in the model file's parameters.</param>
internal abstract class ParameterKind(string name)
{
    public string Name => name;

    /// <summary>The words of --equal that give all classes one copy.</summary>
    public virtual EqualParameters SharedBy => EqualParameters.None;

    /// <summary>Whether a step in it may be as long as the value itself, as it may not on a log or a bounded scale.</summary>
    public virtual bool IsLinear => false;

    /// <summary>Whether EM has a closed step for it.</summary>
    public virtual bool HasClosedStep => true;

    /// <summary>Whether its entries of ψ are in the outcome's units, and so large or small only against the errors' spread.</summary>
    public virtual bool IsInOutcomeUnits => false;

    /// <summary>Its key in a study's truth.</summary>
    public virtual string TruthKey => name;

    /// <summary>What a truth needs in order to have it.</summary>
    public virtual string TruthRequirement => "";

    public virtual bool AppliesTo(ModelSpecification specification) => true;

    public virtual bool IsSharedIn(ModelSpecification specification) => specification.HasMasses || (specification.Equal & SharedBy) != 0;

    // What is reported.

    /// <summary>All its entries, with those that the model's structure makes 0.</summary>
    public abstract IEnumerable<Entry> Entries(ModelFrame frame);

    /// <summary>Whether the model's structure makes the entry 0, so that it is no parameter.</summary>
    public virtual bool IsStructuralZero(ModelFrame frame, Entry entry) => false;

    public virtual double Value(ModelFrame frame, NaturalClass own, Entry entry) => own[this][0][entry.Row];

    /// <summary>The reverse of <see cref="Value"/>: the class with other values for some of its reported numbers.</summary>
    public virtual NaturalClass With(ModelFrame frame, NaturalClass own, IEnumerable<(ParameterKey Key, double Value)> values)
    {
        double[][] natural = [.. own[this].Select(row => row.ToArray())];
        foreach ((ParameterKey key, double value) in values)
            Pin(frame, natural, key, value);
        return own.WithMatrix(this, natural);
    }

    /// <summary>A Wald interval on a scale where the value is unbounded, carried back.</summary>
    public virtual (double Lower, double Upper) Interval(ModelFrame frame, Entry entry, double value, double margin) =>
        (value - margin, value + margin);

    /// <summary>The labels of a saved parameter, as a model with several outcomes would have them.</summary>
    public virtual string[] LabelsWithOutcome(FittedModel model, Parameter parameter) => ParameterNames.Labels(parameter);

    // The parameter map.

    /// <summary>Its entries of ψ.</summary>
    public abstract Range Place(Coordinates coordinates);

    /// <summary>Adds its free parameters to θ, and its held ones to the origin.</summary>
    public abstract void AddTo(MapBuilder map);

    /// <summary>Where several ψ describe the same classes, rewrites them as the map would.</summary>
    public virtual void Settle(ParameterMap map, double[][] classes) { }

    /// <summary>How far two classes differ in it.</summary>
    public virtual double Distance(Coordinates coordinates, double[] psi, double[] other) =>
        psi[Place(coordinates)].Zip(other[Place(coordinates)], (a, b) => Math.Abs(a - b)).DefaultIfEmpty().Max();

    public abstract double[][] ToNatural(Coordinates coordinates, double[] psi);

    /// <summary>Writes its entries of ψ, which are 0 before.</summary>
    public abstract void FromNatural(Coordinates coordinates, NaturalClass own, double[] psi);

    // --fix.

    /// <summary>Why the parameter cannot be held at this value, in a sentence or two; null if it can.</summary>
    public abstract string? RefusesHold(ModelFrame frame, ParameterKey key, double value);

    /// <summary>The numbers of the classes that a name without a class stands for.</summary>
    public virtual IEnumerable<int> HeldClasses(ModelSpecification specification) => Enumerable.Range(1, specification.Components);

    /// <summary>The parameters that are held along with this one: by default, its copies in the classes that share it.</summary>
    public virtual IEnumerable<ParameterKey> HeldWith(ModelFrame frame, ParameterKey key) =>
        IsSharedIn(frame.Specification) ? InEveryClass(frame, key) : [key];

    /// <summary>Whether this reported number is the value that is held in its class, or for an overall one in the first class.</summary>
    public virtual bool ShowsHold(ModelFrame frame, ParameterKey key) => key.Class > 0;

    /// <summary>Puts a held value into the natural form, in place of what rounding made of it.</summary>
    public virtual void Pin(ModelFrame frame, double[][] natural, ParameterKey key, double value) => natural[0][key.Row] = value;

    // The search. Each of these changes its own entries of ψ.

    /// <summary>Sets its start at the pooled fit.</summary>
    public virtual void Start(Coordinates coordinates, double[] psi, StartPlan plan) { }

    /// <summary>Moves it off every boundary, since neither EM nor a gradient can leave one.</summary>
    public virtual void Loosen(Coordinates coordinates, double[] psi, CounterRandom random) { }

    /// <summary>Moves it at random, by about the size times what sets one class apart from another.</summary>
    public virtual void Perturb(Coordinates coordinates, double[] psi, double size, CounterRandom random) { }

    /// <summary>Entries of ψ with values near the ends of their range, where the likelihood often has another maximum.</summary>
    public virtual IEnumerable<(int Entry, double Value)> Trials(Coordinates coordinates) => [];

    /// <summary>Says which of its estimates lie on a bound.</summary>
    public virtual void FindBounds(Boundaries bounds) { }

    // The model file, and a study's truth.

    public abstract LatentClass Save(LatentClass own, FittedClass fitted);

    /// <summary>Its natural form, matched by name. What the saved model lacks gets a neutral value.</summary>
    public abstract double[][] Load(SavedClass saved);

    /// <summary>Whether a saved model that has this kind has the frame's own entries of it.</summary>
    public virtual bool HasSameTerms(FittedModel model, ModelFrame frame) => true;

    /// <summary>What an edit has broken in one class of a model file, whether or not the kind applies to it; null if nothing.</summary>
    public abstract string? Fault(FittedModel model, LatentClass own);

    /// <summary>Its natural form, from what a study's truth says under <see cref="TruthKey"/>.</summary>
    public abstract double[][] ReadTruth(Setting setting, ModelFrame frame);

    /// <summary>The value that a model without this kind implies for it, which is then the truth for a fit that has it.</summary>
    public virtual double? ImpliedBy(ModelSpecification specification) => null;

    public override string ToString() => name;

    protected static IEnumerable<ParameterKey> InEveryClass(ModelFrame frame, ParameterKey key) =>
        Enumerable.Range(1, frame.Specification.Components).Select(number => key with { Class = number });

    /// <summary>A copy of a symmetric matrix with other values for some entries.</summary>
    protected static double[][] Symmetric(double[][] matrix, IEnumerable<(ParameterKey Key, double Value)> values)
    {
        double[][] copy = [.. matrix.Select(row => row.ToArray())];
        foreach ((ParameterKey key, double value) in values)
            copy[key.Row][key.Column] = copy[key.Column][key.Row] = value;
        return copy;
    }

    protected static IEnumerable<Entry> List(IEnumerable<string> labels) => labels.Select((label, row) => new Entry(row, 0, label));

    protected static IEnumerable<Entry> Triangle(IReadOnlyList<string> labels) =>
        labels.SelectMany((label, row) => labels.Take(row + 1).Select((other, column) => new Entry(row, column, other, label)));
}
