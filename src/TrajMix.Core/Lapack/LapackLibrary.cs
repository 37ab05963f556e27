using System.Runtime.InteropServices;

namespace TrajMix.Core;

/// <summary>
/// The few LAPACK routines that TrajMix uses, bound from MKL or OpenBLAS with 32-bit integers. Matrices are symmetric and
/// row-major, so their lower triangle is the one that Fortran calls upper.
/// </summary>
internal sealed unsafe class LapackLibrary
{
    private const int SequentialLayer = 1;

    private readonly delegate* unmanaged<byte*, int*, double*, int*, int*, nint, void> potrf,
        potri;
    private readonly delegate* unmanaged<byte*, int*, int*, double*, int*, double*, int*, int*, nint, void> potrs;
    private readonly delegate* unmanaged<
        byte*,
        byte*,
        int*,
        double*,
        int*,
        double*,
        double*,
        int*,
        int*,
        int*,
        int*,
        nint,
        nint,
        void> syevd;
    private readonly delegate* unmanaged<int, int> setLocalThreads;

    /// <exception cref="DllNotFoundException">The file does not load.</exception>
    /// <exception cref="EntryPointNotFoundException">It is not a LAPACK.</exception>
    public LapackLibrary(string file)
    {
        nint handle = NativeLibrary.Load(file);
        nint Optional(string name) => NativeLibrary.TryGetExport(handle, name, out nint address) ? address : 0;
        nint Required(string name) =>
            Optional(name + "_") is not 0 and nint address ? address
            : Optional(name) is not 0 and nint plain ? plain
            : throw new EntryPointNotFoundException($"it has no routine {name}");

        File = file;
        potrf = (delegate* unmanaged<byte*, int*, double*, int*, int*, nint, void>)Required("dpotrf");
        potri = (delegate* unmanaged<byte*, int*, double*, int*, int*, nint, void>)Required("dpotri");
        potrs = (delegate* unmanaged<byte*, int*, int*, double*, int*, double*, int*, int*, nint, void>)Required("dpotrs");
        syevd = (delegate* unmanaged<
            byte*,
            byte*,
            int*,
            double*,
            int*,
            double*,
            double*,
            int*,
            int*,
            int*,
            int*,
            nint,
            nint,
            void>)Required("dsyevd");

        // Our own loops already fill the cores. MKL can be told so for one call; OpenBLAS only for the whole process.
        setLocalThreads = (delegate* unmanaged<int, int>)Optional("MKL_Set_Num_Threads_Local");
        nint setThreads = Optional("openblas_set_num_threads"),
            setLayer = Optional("MKL_Set_Threading_Layer");
        Name =
            setLocalThreads is not null ? "mkl"
            : setThreads != 0 ? "openblas"
            : "lapack";
        if (setThreads != 0)
            ((delegate* unmanaged<int, void>)setThreads)(1);
        if (setLayer != 0)
            ((delegate* unmanaged<int, int>)setLayer)(SequentialLayer);
    }

    /// <summary>mkl, openblas, or lapack for any other.</summary>
    public string Name { get; }

    public string File { get; }

    /// <summary>
    /// Overwrites the lower triangle of A with that of A⁻¹, and each right side b with A⁻¹b. Returns log|A|, or NaN if A is not
    /// positive definite. The spans must always have the same alignment, or MKL's last bits may vary.
    /// </summary>
    public double InvertAndSolve(Span<double> matrix, int order, Span<double> rightSides)
    {
        using var single = new OneThread(setLocalThreads);
        byte upper = (byte)'U';
        int info,
            count = rightSides.Length / order;
        fixed (
            double* a = matrix[..(order * order)],
                b = rightSides
        )
        {
            potrf(&upper, &order, a, &order, &info, 1);
            double logDeterminant = 0;
            for (int i = 0; i < order; i++)
                logDeterminant += 2 * Math.Log(a[i * (order + 1)]);
            if (info != 0 || !double.IsFinite(logDeterminant))
                return double.NaN;
            potrs(&upper, &order, &count, a, &order, b, &order, &info, 1);
            potri(&upper, &order, a, &order, &info, 1);
            return info == 0 ? logDeterminant : double.NaN;
        }
    }

    /// <summary>The eigenvalues in rising order, and the eigenvectors as rows. Null if the iteration fails.</summary>
    public (double[] Values, double[] Vectors)? Eigen(double[] matrix, int order)
    {
        using var single = new OneThread(setLocalThreads);
        int info,
            workLength = 1 + (70 * order) + (2 * order * order),
            wholeLength = 3 + (5 * order);
        var arena = new WideArena();
        Span<double> vectors = arena.Doubles(order * order),
            values = arena.Doubles(order),
            work = arena.Doubles(workLength);
        matrix.CopyTo(vectors);
        byte withVectors = (byte)'V',
            upper = (byte)'U';
        fixed (
            double* a = vectors,
                w = values,
                scratch = work
        )
        fixed (int* wholes = new int[wholeLength])
            syevd(&withVectors, &upper, &order, a, &order, w, scratch, &workLength, wholes, &wholeLength, &info, 1, 1);
        (double[], double[])? result = info == 0 ? (values.ToArray(), vectors.ToArray()) : null;
        GC.KeepAlive(arena);
        return result;
    }

    private readonly ref struct OneThread(delegate* unmanaged<int, int> set)
    {
        private readonly int before = set is null ? 0 : set(1);

        public void Dispose()
        {
            if (set is not null)
                set(before);
        }
    }
}
