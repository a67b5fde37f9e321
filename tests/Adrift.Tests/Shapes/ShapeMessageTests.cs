using static Adrift.Tests.Shapes.Measured;

namespace Adrift.Tests.Shapes;

public class ShapeMessageTests
{
    [Theory]
    [InlineData("shape = 'x < 0'", "A shape needs a name")]
    [InlineData("shape.all = 'x < 0'", "'all' already stands for all sides")]
    [InlineData("shape.x_min = 'x < 0'", "already stands for a side of the box")]
    [InlineData("shape.y = 'x < 0'", "already stands for a coordinate")]
    [InlineData("shape.u = 'x < 0'", "both a shape and an unknown")]
    [InlineData("shape.'a b' = 'x < 0'", "cannot be a name")]
    [InlineData("shape.s = 1", "must be a string")]
    [InlineData("shape.s = 'x < t'", "depends on t, but a shape cannot move")]
    [InlineData("shape.s = 'u > 0'", "depends on the field u")]
    [InlineData("shape.s = 'x < average(u)'", "but a shape cannot move")]
    [InlineData("shape.s = 'x^2 + y^2 - 1'", "is a number, not a condition")]
    [InlineData("shape.s = 'x^2 + y^2 == 1'", "holds only on its edge")]
    [InlineData("shape.s = 'x > 3'", "The shape s holds nowhere in the box, which has x from -1 to 1 and y from -1 to 1")]
    [InlineData("shape = { a = 'x > 0.5', b = 'x < 0.2' }", "The shapes a and b have no place in common")]
    [InlineData("shape.s = '(x - 0.33)^2 + (y - 0.33)^2 < 1e-6'", "is so small that no node of the grid is in it")]
    public void A_shape_that_makes_no_domain_is_refused(string line, string cause) =>
        Assert.Contains(cause, Assert.Throws<ProblemException>(() => CutOf(Square(20) + line)).Cause);

    // The nodes are 0.1 apart.
    [Theory]
    [InlineData("x < 3", "The shape s cuts nothing")]
    [InlineData("not (0.32 < x < 0.33 and y > 0)", "Near x = 0.325, .* a wall or hole that is thinner than a cell")]
    [InlineData("abs(x - 0.35) > 0.02", "Near x = 0.35, .* a wall or hole that is thinner than a cell")]
    [InlineData("abs(x - y) > 0.02", "a wall or hole that is thinner than a cell")]
    [InlineData("(x - 0.35)^2 + (y - 0.35)^2 > 0.02^2", "Near x = 0.35, y = 0.35 .* a wall or hole that is thinner")]
    [InlineData("abs(x) > 0.5 or abs(y - 0.01) < 0.03", "y = 0.01 .* a gap or strip that is narrower than a cell")]
    [InlineData("(x - 0.325)^2 > 1e-6", "Near x = 0.32.* a wall or hole that falls between the nodes")]
    [InlineData("(x - 0.32)^2 + (y - 0.13)^2 > 1e-6", "Near x = 0.3[12].*, y = 0.1[23].* a wall or hole that falls between")]
    [InlineData("x < 0 or (x - 0.52)^2 + (y - 0.13)^2 < 1e-5", "a strip or island that falls between the nodes")]
    public void What_the_grid_cannot_hold_is_named_with_its_place(string condition, string pattern) =>
        Assert.Matches(pattern, Assert.Single(CutOf(Square(20) + Shape($"{condition}")).Warnings));

    [Theory]
    [InlineData("not (-0.07 < x < 0.06 and y > -0.31)")]
    [InlineData("abs(x) > 0.5 or 0 < y < 0.1")]
    [InlineData("abs(x - 0.02) + abs(y) > 0.43")]
    [InlineData("(x - 0.02)^2 + y^2 > 0.12^2")]
    [InlineData("y > -0.5 and y < 0.7 - 1.732*abs(x)")]
    public void What_it_can_hold_gets_no_warning(string condition) =>
        Assert.Empty(CutOf(Square(20) + Shape($"{condition}")).Warnings);
}
