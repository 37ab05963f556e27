using System.Runtime.CompilerServices;
using TrajMix.Core;

namespace TrajMix.Tests;

[Trait("Category", "Kernels")]
public class BoundsTests
{
#if CHECKED
    // Each use stays within its view at 0, and goes one place too far at 1. Most would land in memory that the arena owns.
    private static readonly Dictionary<string, Action<WideArena, int>> Uses = new()
    {
        ["entry"] = (arena, over) => arena.Vector(3)[2 + over] = 1,
        ["negative entry"] = (arena, over) => arena.Vector(3).From(1)[-over] = 1,
        ["slice"] = (arena, over) => arena.Vector(3).From(1)[1 + over] = 1,
        ["part"] = (arena, over) => arena.Vector(5).Take(2)[1 + over] = 1,
        ["long part"] = (arena, over) => arena.Vector(5).Take(5 + over),
        ["lane"] = (arena, over) => arena.Vector(3).SetLane(0, 7 + over, 1),
        ["lane's entry"] = (arena, over) => arena.Vector(3).Lane(2 + over, 0),
        ["doubles"] = (arena, over) => arena.Vector(2).AsDoubles(16 + over),
        ["clear"] = (arena, over) => arena.Vector(3).Clear(3 + over),
        ["dot"] = (arena, over) => arena.Vector(4).Dot(arena.Vector(3), 3 + over),
        ["shared dot"] = (arena, over) => arena.Vector(3).Dot(new double[3 + over]),
        ["add scaled"] = (arena, over) => arena.Vector(3).AddScaled(1, arena.Vector(4), 3 + over),
        ["add shared"] = (arena, over) => arena.Vector(3).AddScaled(1, new double[3 + over]),
        ["set scaled"] = (arena, over) => arena.Vector(4).SetScaled(1, arena.Vector(3), 3 + over),
        ["set products"] = (arena, over) => arena.Vector(3).SetProducts(arena.Vector(4), arena.Vector(4), 3 + over),
        ["add products"] = (arena, over) => arena.Vector(4).AddProducts(arena.Vector(3), arena.Vector(4), 3 + over),
        ["subtract products"] = (arena, over) => arena.Vector(4).SubtractProducts(arena.Vector(4), arena.Vector(3), 3 + over),
        ["row"] = (arena, over) => arena.Matrix(2, 3)[1 + over, 0] = 1,
        ["column into the next row"] = (arena, over) => arena.Matrix(2, 3)[0, 2 + over] = 1,
        ["row view into the next row"] = (arena, over) => arena.Matrix(2, 3).Row(0, 1).Clear(2 + over),
        ["column view"] = (arena, over) => arena.Matrix(3, 3).Column(0, 1).Clear(2 + over),
        ["block"] = (arena, over) => arena.Matrix(3, 3).Block(1)[0, 1 + over] = 1,
        ["later rows"] = (arena, over) => arena.Matrix(3, 3).FromRow(1)[1 + over, 0] = 1,
        ["rows below"] = (arena, over) => arena.Matrix(3, 3).Row(1).WithRowsBelow(3)[1 + over, 0] = 1,
        ["whole matrix"] = (arena, over) => arena.Matrix(2, 3).AsVector().Clear(6 + over),
        ["rows with gaps"] = (arena, over) => arena.Matrix(2, 3).FromColumn(over).AsVector(),
        ["reshaped"] = (arena, over) => arena.Vector(7).AsMatrix(3)[1 + over, 0] = 1,
        ["above a band"] = (arena, over) => arena.Vector(8).AsLowerBand(1)[1, 1 + over] = 1,
        ["below a band"] = (arena, over) => arena.Vector(8).AsLowerBand(1)[2 + over, 1] = 1,
        ["band's row"] = (arena, over) => arena.Vector(8).AsLowerBand(1).Row(2, 1).Clear(2 + over),
        ["band's column"] = (arena, over) => arena.Vector(8).AsLowerBand(1).Column(0, 0).Clear(2 + over),
        ["shared product"] = (arena, over) => arena.Matrix(4, 2).Multiply(new double[2 + over], 4, 0, arena.Vector(4)),
        ["product"] = (arena, over) => arena.Matrix(3, 2).Multiply(arena.Vector(3), 3, 2 + over, arena.Vector(3)),
        ["strided factor"] = (arena, over) => arena.Matrix(3, 2).Multiply(arena.Matrix(2, 1 + over).Column(0), 3, 2, arena.Vector(3)),
        ["transposed product"] = (arena, over) => arena.Matrix(2, 3).MultiplyTransposed(arena.Vector(3), 2 + over, 3, arena.Vector(3)),
        ["weighted rows"] = (arena, over) => arena.Matrix(4, 3).AddWeightedRows(1, arena.Vector(4), 4, 2 + over, arena.Vector(2)),
        ["strips"] = (arena, over) => arena.Vector(2).AsStrips(2 + over),
        ["strided strips"] = (arena, over) => arena.Matrix(2, 1 + over).Column(0).AsStrips(2),
        ["matrix product"] = (arena, over) =>
            RowProducts.Multiply(arena.Matrix(2, 3), arena.Matrix(3, 3), 2, 3, 2 + over, arena.Matrix(2, 2)),
        ["triangular product"] = (arena, over) => arena.Vector(5).SetLowerProduct(new double[15], arena.Vector(4), 4 + over),
        ["solve"] = (arena, over) => RowProducts.SolveUpper(arena.Matrix(3, 3), 2 + over, 1, arena.Matrix(2, 2), 2),
        ["tile's column"] = (arena, over) => new TileMatrix(arena.Vector(20), 2, 2)[0, 1 + over].Clear(2),
        ["tile's batch"] = (arena, over) => new TileMatrix(arena.Vector(20), 2, 2).Slot(1 + over),
        ["load"] = (_, over) => Wide.LoadAt(new double[10].AsSpan(0, 9), 1 + over),
        ["store"] = (_, over) => default(Wide).StoreAt(new double[10].AsSpan(0, 9), 1 + over),
        ["whole kernel"] = (arena, over) => WideCholesky.Factor(arena.Matrix(4, 3), 3 + over, 3),
    };

    public static TheoryData<string> Names => [.. Uses.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_checked_build_catches_an_overrun_by_one(string use)
    {
        var arena = new WideArena();
        Uses[use](arena, 0);
        Assert.Throws<OverrunException>(() => Uses[use](arena, 1));
        GC.KeepAlive(arena);
    }

    [Fact]
    public void The_checked_build_catches_an_integer_overflow() => Assert.Throws<OverflowException>(() => TileMatrix.Length(50_000));
#else
    [Fact]
    public void An_ordinary_view_is_only_a_pointer_and_a_stride() =>
        Assert.Equal((2 * nint.Size, 2 * nint.Size), (Unsafe.SizeOf<WideVector>(), Unsafe.SizeOf<WideMatrix>()));
#endif
}
