using Adrift.Analysis;
using Adrift.Tests.Support;

namespace Adrift.Tests.Studies;

public class MeasurementTests
{
    private static readonly Problem Column = Problem.Parse("""
        equations = "c_t = D*c_xx"
        parameters = { D = 1, T = 300 }
        domain.x = { from = 0, to = 1, cells = 10 }
        initial.c = 0
        boundary.all = "c = 1"
        time.end = 1
        observe = { port = "at(c, 0.5)", mass = "integral(c)" }
        units.t = "s"
        """);

    [Theory]
    [InlineData("time,port\n2,0.5\n1,0.25\n2,1.5\n")]
    [InlineData("port against time\nRun of 3 May, column 2\n\nTime (s),Port [mg/L]\n2,0.5\n1,0.25\n\n2,1.5")]
    [InlineData("\uFEFFsep=;\r\ntime;port;\r\ns;mg/L;\r\n2;0,5;\r\n1;0,25;\r\n1,5;;\r\n2;1,5;\r\n;;\r\n")]
    [InlineData("# t port\n2 0.5\n1   .25\n3 NaN\n2 15e-1\n")]
    [InlineData("time (s) port (mg/L)\n2 0.5\n1 0.25\n2 1.5\n")]
    [InlineData("\"\",\"time\",\"port\"\n\"1\",2,0.5\n\"2\",1,0.25\n\"3\",4,NA\n\"4\",2,1.5\n")]
    [InlineData("port\ttime/s\tmass\n0.5\t2\t\n0.25\t1\t#N/A\n1.5\t2\t-\n")]
    [InlineData("time,port,port\n2,0.5,\n1,,0.25\n2,1.5,\n")]
    public void Files_are_read_as_people_save_them(string text)
    {
        DataSet data = Read(text);

        Assert.Equal([(2, 0.5), (1, 0.25), (2, 1.5)], data.All.Select(datum => (datum.Gauge.Time, datum.Value)));
        Assert.Empty(data.Warnings);
    }

    [Fact]
    public void Deviations_places_and_parameters_go_with_their_rows()
    {
        Measurement[] all = Read("T,t,x,c,mass,Mass Error\n310,1,0.2,7,,\n320,2,,,8,0.5\n").All;

        Assert.Equal(["c", "mass"], all.Select(datum => datum.Gauge.Quantity));
        Assert.Equal([[0.2], []], all.Select(datum => datum.Gauge.Place));
        Assert.Equal([310, 320], all.Select(datum => datum.Gauge.Setting.Single()));
        Assert.Equal([1, 2], all.Select(datum => datum.Weight));
    }

    [Theory]
    [InlineData("time,port,mas\n1,2,3", "'mas' matches nothing in the problem, and is left out. Did you mean 'mass'?")]
    [InlineData("time,port,port_sd\n1,2,3", "Did you mean 'port_error'?")]
    [InlineData("time,port,remark\n1,2,cloudy", "'remark' matches nothing")]
    [InlineData("time,port\nmin,mg\n1,2", "time in 'min', and the problem in 's'")]
    public void What_is_left_out_or_in_another_unit_is_told(string text, string words) =>
        Assert.Contains(words, Assert.Single(Read(text).Warnings));

    [Theory]
    [InlineData("time,prot\n1,2", "'prot' matches nothing. Did you mean 'port'?")]
    [InlineData("time,level\n1,2", "Name it port, mass or c")]
    [InlineData("hours,port\n1,2", "No column is named 'time': 'hours' matches nothing")]
    [InlineData("time,c\n1,2", "no column gives x")]
    [InlineData("time,x,c\n1,30,2", "data.csv:2:1: x = 30 lies outside the domain")]
    [InlineData("time,port\n1,2\n,3", "data.csv:3:1: This row has a measurement, but no time")]
    [InlineData("time,port\n-1,2", "before the problem's start")]
    [InlineData("time,port,port_error\n1,2,0", "standard deviation of port is 0")]
    [InlineData("time,port,T\n1,2,300\n2,3,", "no value of T")]
    [InlineData("time,port\n1,2\n2,<0.1", "'<0.1' is not a number")]
    [InlineData("time,port\n1,0,5", "decimal marks are ambiguous")]
    [InlineData("time\tport\n1\t1,500", "--decimal")]
    [InlineData("time,t,port\n1,1,2", "Two columns")]
    [InlineData("1,2\n3,4", "no row of column names")]
    [InlineData("time,port\n1,\n", "no measurement")]
    public void What_cannot_be_read_for_certain_is_refused(string text, string words) =>
        Assert.Contains(words, Assert.Throws<ProblemException>(() => Read(text)).Message);

    private static DataSet Read(string text)
    {
        using var scratch = new Scratch();
        return new DataSet(Column, Measurements.FromFile(scratch.Write("data.csv", text)));
    }
}
