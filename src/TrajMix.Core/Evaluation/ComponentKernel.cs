namespace TrajMix.Core;

/// <summary>
/// One term of the log-joint. Given its class, a subject's log-density is the sum of its components', so each adds its own part and
/// later takes the posterior shares back to its own parameters. It owns its scratch, and belongs to one worker. The matrices have a row
/// for each class and a column for each batch of the tile.
/// </summary>
internal abstract class ComponentKernel
{
    /// <summary>The components of the owner's model, in the order in which their terms are added.</summary>
    public static ComponentKernel[] For(Likelihood owner, WideArena arena)
    {
        KernelShape shape = owner.Subjects.Shape;
        ContinuousKernel? continuous = shape.Outcomes > 0 ? new(owner, arena) : null;
        DiscreteKernel? discrete = shape.Discrete.Count > 0 ? new(owner, continuous, arena) : null;
        TransformKernel? transforms = shape.Transforms.Length > 0 ? new(owner, continuous!, arena) : null;
        EventKernel? events = shape.Event.Causes > 0 ? new(owner, arena) : null;
        var membership = new MembershipKernel(owner, shape.Event.HasEntry ? events : null, arena);
        ComponentKernel?[] all = [continuous, discrete, transforms, events, membership];
        return [.. all.OfType<ComponentKernel>()];
    }

    /// <summary>Comes before a block of tiles.</summary>
    public virtual void Begin(Outputs outputs) { }

    /// <summary>Adds its term at these parameters.</summary>
    public abstract void Forward(SubjectBatch[] tile, ClassCoefficients[] at, WideMatrix logJoint);

    /// <summary>Adds any part that is so dear that it waits to see which classes matter, and that can only lower the log-joint.</summary>
    public virtual void Refine(SubjectBatch[] tile, ClassCoefficients[] at, WideMatrix logJoint) { }

    /// <summary>Gathers the outputs other than the score, given each class's posterior probability times the subject's weight.</summary>
    public virtual void Report(SubjectBatch[] tile, WideMatrix shares) { }

    /// <summary>Adds the derivatives of class g's term, each times its share, to the batches' adjoints.</summary>
    public abstract void Backward(SubjectBatch[] tile, int g, WideVector shares, ClassAdjoints[] bars);

    /// <summary>Writes its part of a block's sums, in which the log-likelihood already stands.</summary>
    public virtual void End(Span<double> sums) { }
}
