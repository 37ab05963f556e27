using TrajMix.Core;
using TrajMix.Frames;
using TrajMix.Options;
using TrajMix.Parameters;

namespace TrajMix.Components;

/// <summary>
/// Each cause's <see cref="Baseline"/>. Its own entries of ψ are the shape: Weibull's, or the angles of the splines' shares.
/// The level is among those of <see cref="EventEffects"/>. The natural form holds the logs of what is reported, since the baseline is at
/// covariates of 0, which may be very far from the data.
/// </summary>
internal sealed class BaselineHazard() : ParameterKind("hazard")
{
    // A reported value stops at this logarithm. Its variance leaves the range of a double at half of it.
    private const double LargestLog = 660;

    public static BaselineHazard Kind { get; } = new();

    public override EqualParameters SharedBy => EqualParameters.Hazard | EqualParameters.HazardShape;

    public override bool HasClosedStep => false;

    public override string TruthRequirement => "a Surv() formula";

    /// <summary>One cause's part of a class's natural form.</summary>
    public static double[] Of(ModelFrame frame, NaturalClass own, int cause) =>
        own[Kind][0][FirstRow(frame, cause)..FirstRow(frame, cause + 1)];

    /// <summary>Entries that name their cause where there are several.</summary>
    public static IEnumerable<Entry> ByCause(ModelFrame frame, IEnumerable<(string? Cause, string Term)> names) =>
        names.Select((name, row) => new Entry(row, 0, ParameterNames.Label(name.Cause!, name.Term, frame.Event!.Causes.Length > 1)));

    /// <summary>
    /// Whether a Weibull hazard has become a spike at one time, where the likelihood has no bound: its events are a hundred times closer
    /// together than all are.
    /// </summary>
    public static bool IsSpike(Coordinates coordinates, CauseCoefficients cause) =>
        cause.Shares.Length == 0 && cause.Power.Value * coordinates.Event!.LogTimeSpread > 128;

    public override bool AppliesTo(ModelSpecification specification) => specification.HasEvent;

    public override IEnumerable<Entry> Entries(ModelFrame frame) => ByCause(frame, Names(frame));

    public override double Value(ModelFrame frame, NaturalClass own, Entry entry) => Reported(own[this][0][entry.Row]);

    public override void Pin(ModelFrame frame, double[][] natural, ParameterKey key, double value) => natural[0][key.Row] = Math.Log(value);

    public override (double Lower, double Upper) Interval(ModelFrame frame, Entry entry, double value, double margin) =>
        WaldIntervals.Positive(value, margin);

    public override Range Place(Coordinates coordinates) => coordinates.Layout.HazardShapes;

    public override void AddTo(MapBuilder map)
    {
        foreach (int[] members in map.Sharers(this))
            foreach ((int k, Range part, bool isWeibull) in Parts(map.Coordinates))
                for (int entry = part.Start.Value; entry < part.End.Value; entry++)
                {
                    if (!isWeibull)
                        map.Folds.Add(new Fold(map.AddEntry(members, entry), 0, Transforms.SinePeriod));
                    else if (map.Held[members[0], this, FirstRow(map.Coordinates.Frame, k) + 1] is double shape)
                        map.Hold(members, entry, Transforms.FromWeibullShape(shape));
                    else
                        map.AddEntry(members, entry);
                }
    }

    public override void Settle(ParameterMap map, double[][] classes)
    {
        foreach ((_, Range part, _) in Parts(map.Coordinates).Where(each => !each.IsWeibull))
            Array.ForEach(classes, psi => Simplex.Angles(Simplex.Shares(psi.AsSpan(part))).CopyTo(psi.AsSpan(part)));
    }

    public override double Distance(Coordinates coordinates, double[] psi, double[] other)
    {
        IEnumerable<double> Shapes(double[] own) =>
            Parts(coordinates).SelectMany(each => each.IsWeibull ? own[each.Part] : Simplex.Shares(own.AsSpan(each.Part)));
        return Shapes(psi).Zip(Shapes(other), (a, b) => Math.Abs(a - b)).Max();
    }

    public override double[][] ToNatural(Coordinates coordinates, double[] psi)
    {
        EventCoordinates own = coordinates.Event!;
        double Intercept(int cause) => own.Coefficients(psi.AsSpan(coordinates.Layout.Event(cause)))[0];
        return [[.. Parts(coordinates).SelectMany(each => own.ToBaseline(each.Cause, Intercept(each.Cause), psi.AsSpan(each.Part)))]];
    }

    public override void FromNatural(Coordinates coordinates, NaturalClass own, double[] psi)
    {
        foreach ((int k, Range part, _) in Parts(coordinates))
            coordinates.Event!.FromBaseline(k, Of(coordinates.Frame, own, k)).Shape.CopyTo(psi.AsSpan(part));
    }

    public override string? RefusesHold(ModelFrame frame, ParameterKey key, double value) =>
        Names(frame).ElementAt(key.Row).Term != "shape"
            ? "A baseline's level is estimated with the covariates, so only Weibull's shape can be held."
        : value > Transforms.LeastWeibullShape ? null
        : $"It must be above {Wording.Number(Transforms.LeastWeibullShape)}.";

    public override void Start(Coordinates coordinates, double[] psi, StartPlan plan)
    {
        foreach ((int k, Range part, _) in Parts(coordinates))
            coordinates.Event!.PooledShape(k).CopyTo(psi.AsSpan(part));
    }

    public override void Loosen(Coordinates coordinates, double[] psi, CounterRandom random)
    {
        foreach ((_, Range part, bool isWeibull) in Parts(coordinates))
            if (isWeibull)
                psi[part.Start] = Math.Clamp(psi[part.Start], -2, Math.Log(8 / coordinates.Event!.LogTimeSpread));
            else
                Simplex.Loosen(psi.AsSpan(part));
    }

    public override void FindBounds(Boundaries bounds)
    {
        (Coordinates coordinates, EventDesign design) = (bounds.Coordinates, bounds.Coordinates.Frame.Event!);
        foreach ((int k, Range part, bool isWeibull) in Parts(coordinates))
        {
            string of = design.Causes.Length > 1 ? $" of {design.Causes[k]}" : "";
            int first = FirstRow(coordinates.Frame, k);
            int[] eventless = bounds.Where(number => HasNoEvents(coordinates, bounds.Psi(number), k));
            Array.ForEach(eventless, number => bounds.Parameters.UnionWith(Unsettled(coordinates.Frame, number, k)));
            bounds.Warn(eventless, $"there are no events, so the hazard{of} heads for 0");
            int levels = isWeibull ? 1 : design.Baselines[k].Count;
            int[] remote = bounds.Where(number => !eventless.Contains(number) && IsRemote(coordinates, bounds.Psi(number), k, levels));
            foreach (int number in remote)
                bounds.Parameters.UnionWith(Enumerable.Range(first, levels).Select(row => new ParameterKey(number, this, row)));
            bounds.Warn(
                remote,
                $"the baseline hazard{of}, where every covariate is 0, is too extreme for a standard error, so predictions "
                    + "get intervals that are too wide. "
                    + "Centre the covariates, or remove one that separates the events"
            );
            if (isWeibull)
            {
                int[] flat = bounds.Where(number =>
                    !eventless.Contains(number) && !bounds.IsHeld(new(number, this, first + 1)) && bounds.Psi(number)[part.Start] < -9
                );
                bounds.Parameters.UnionWith(flat.Select(number => new ParameterKey(number, this, first + 1)));
                bounds.Warn(
                    flat,
                    $"Weibull's shape{of} is at its least, so the hazard falls faster than that form allows. Try --hazard piecewise"
                );
                continue;
            }
            int[] Zeros(int number) =>
                [.. Simplex.Shares(bounds.Psi(number).AsSpan(part)).Index().Where(share => share.Item < 1e-7).Select(share => share.Index)];
            int[] numbers = bounds.Where(number => !eventless.Contains(number) && Zeros(number).Length > 0);
            bounds.Parameters.UnionWith(
                numbers.SelectMany(number => Zeros(number).Select(place => new ParameterKey(number, this, first + place)))
            );
            bounds.Warn(numbers, $"a rate of the baseline hazard{of} is 0, where there are few events or none");
        }
    }

    public override LatentClass Save(LatentClass own, FittedClass fitted) =>
        own with
        {
            Hazard = fitted.Coefficients(this, Names(fitted.Frame)),
            LogHazard = Array.Exists(fitted.Natural[this][0], log => Math.Abs(log) > LargestLog) ? fitted.Natural[this][0] : null,
        };

    // A model with another baseline starts from the pooled one, at the covariates' mean.
    public override double[][] Load(SavedClass saved)
    {
        double Log(Coefficient own, int row) =>
            saved.Own.LogHazard?.ElementAtOrDefault(row) is double log && Reported(log) == own.Estimate
                ? log
                : Math.Max(Math.Log(own.Estimate), -1e4);
        if (HasSameTerms(saved.Model, saved.Target.Frame))
            return [[.. saved.Own.Hazard!.Select(Log)]];
        (ModelFrame frame, EventCoordinates own) = (saved.Target.Frame, saved.Target.Event!);
        NaturalClass effects = NaturalClass.Empty.With(EventEffects.Kind, EventEffects.Kind.Load(saved)[0]);
        double[] means = [.. frame.Event!.Covariates.Select(column => column.Values.Average())];
        double[] Pooled(int k) => own.ToBaseline(k, -Dense.Dot(means, EventEffects.Of(frame, effects, k)), own.PooledShape(k));
        return [[.. Enumerable.Range(0, own.Shape.Causes).SelectMany(Pooled)]];
    }

    public override bool HasSameTerms(FittedModel model, ModelFrame frame) =>
        OutcomeLists.AreSame(model.Classes[0].Hazard, Names(frame))
        && model
            .Event!.Causes.Zip(frame.Event!.Baselines)
            .All(pair => pair.Second.Splines is null || pair.First.Knots.SequenceEqual(pair.Second.Knots));

    public override string? Fault(FittedModel model, LatentClass own)
    {
        if (!SavedValues.Matches(own.Hazard, model.Classes[0].Hazard, model.Event is not null))
            return SavedValues.OtherCoefficients;
        return own.Hazard?.Any(c => c.Estimate < 0 || (c.Estimate == 0 && model.Event!.Hazard == HazardForm.Weibull)) == true
            ? "a parameter of the hazard is out of range"
            : null;
    }

    public override double[][] ReadTruth(Setting setting, ModelFrame frame)
    {
        double[] values = SavedValues.ReadList(setting, [.. Entries(frame).Select(entry => entry.Labels[0])]);
        return Array.TrueForAll(values, value => value > 0)
            ? [Array.ConvertAll(values, Math.Log)]
            : throw setting.Error("a hazard's scale and shape must be above 0.");
    }

    // By the last time, for the subject at the highest risk.
    private static bool HasNoEvents(Coordinates coordinates, double[] psi, int cause)
    {
        (ModelFrame frame, NaturalClass own) = (coordinates.Frame, coordinates.ToNatural(psi));
        Baseline baseline = frame.Event!.Baselines[cause];
        double[] beta = EventEffects.Of(frame, own, cause);
        double highest = Enumerable.Range(0, frame.Order.Count).Max(subject => ClassHazards.LogRisk(frame.Event, beta, subject));
        return baseline.Cumulative(Of(frame, own, cause), highest, baseline.Knots[^1]) < 1e-5;
    }

    private static double Reported(double log) => Math.Exp(Math.Clamp(log, -LargestLog, LargestLog));

    private static bool IsRemote(Coordinates coordinates, double[] psi, int cause, int levels) =>
        Math.Abs(Of(coordinates.Frame, coordinates.ToNatural(psi), cause)[..levels].Max()) > 0.5 * LargestLog;

    private IEnumerable<ParameterKey> Unsettled(ModelFrame frame, int number, int cause)
    {
        bool IsOwnShape(int row) => Names(frame).ElementAt(row).Term != "shape" || !IsSharedIn(frame.Specification);
        int covariates = frame.Event!.Covariates.Count();
        return Enumerable
            .Range(FirstRow(frame, cause), frame.Event.Baselines[cause].Count)
            .Where(IsOwnShape)
            .Select(row => new ParameterKey(number, this, row))
            .Concat(
                from each in frame.Event.Covariates.Index()
                where !EventEffects.IsCommon(frame, each.Item)
                select new ParameterKey(number, EventEffects.Kind, (cause * covariates) + each.Index)
            );
    }

    private static int FirstRow(ModelFrame frame, int cause) => frame.Event!.Baselines.Take(cause).Sum(own => own.Count);

    private static IEnumerable<(string? Outcome, string Term)> Names(ModelFrame frame) =>
        from pair in frame.Event?.Causes.Zip(frame.Event.Baselines) ?? []
        from name in pair.Second.Names
        select ((string?)pair.First, name);

    private static IEnumerable<(int Cause, Range Part, bool IsWeibull)> Parts(Coordinates coordinates) =>
        coordinates.Shape.Event.Splines.Select(
            (splines, k) => (k, coordinates.Layout.HazardShape(k)..coordinates.Layout.HazardShape(k + 1), splines == 0)
        );
}
