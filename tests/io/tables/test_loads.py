import pytest

from hxdesign import InputError
from hxdesign.io.tables.loads import read_load_profile


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "load.csv").write_text(text, encoding="utf-8")
        return read_load_profile(tmp_path / "load.csv", **options)

    return read


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("Elapsed time [sec]", "0;3600;7200"),
        ("Hour", "1;2;3"),
        ("Timestamp", "2025-01-31T23:00;2025-02-01 00:00:00;2025-02-01 01:00"),
        ("Date", "31.01.2025 23:00;31.01.2025 24:00;01.02.2025 01:00"),
        ("Date", "1/31/25 11:00 PM;2/1/25 12:00 AM;2/1/25 1:00 AM"),
        ("Date", "31 Jan 2025 23:00;1 Feb 2025 00:00;Feb 1, 2025 01:00"),
        ("Time", "2025-10-26T02:00+02:00;2025-10-26T02:00+01:00;2025-10-26T02:00Z"),
        ("Duration [min]", "60;60;60"),
    ],
)
def test_times_become_durations(read, heading, times):
    rows = zip(times.split(";"), ("5,5", "0", "7"), strict=True)
    profile = read(f"{heading};Load [kW]\n" + "\n".join(map(";".join, rows)))
    assert list(profile.durations) == [3600] * 3
    assert list(profile.loads) == [5500, 0, 7000]
    assert not profile.relative


def test_a_duration_curve_in_shares(read):
    profile = read("Hours,Load [%],Supply temperature [°C],Wind\n100,90,80,3\n5000,30,70,4")
    assert list(profile.durations) == [3.6e5, 1.8e7]
    assert (profile.relative, list(profile.loads)) == (True, [0.9, 0.3])
    assert list(profile.supply_temperature) == [353.15, 343.15]
    assert profile.notes == ("Columns ignored: Wind.",)


def test_steps_without_times(read):
    assert read("Load [W]\n" + "1\n" * 8760).durations.sum() == 365 * 86400
    assert list(read("Load [W]\n1\n2", step=900).durations) == [900, 900]


def test_a_gap_is_told(read):
    assert "up to 8 h" in read("Time [h],Load [W]\n0,1\n1,1\n2,1\n10,1").notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Load [W]\n1\n2", "no column for time or duration"),
        ("Time [h],Load\n0,0.5\n1,0.6", 'has no unit.*--unit "load=-"'),
        ("Time [h],Load\n0,50\n1,60", 'has no unit.*--unit "load=kW"'),
        ("Time [h],Load [W]\n0,1\n2,1\n2,1", "row 4.*not later"),
        ("Date,Load [W]\n01/02/2025,1\n01/03/2025,1", "row 3.*ambiguous"),
        ("Date,Load [W]\n2025-02-28,1\n2025-02-30,1", "row 3.*cannot read"),
        ("Date,Load [W]\n45688.5,1\n45689.5,1", "day numbers"),
        ("Hours,Load [W]\n1000,9\n4000,5\n8760,1", "cumulative"),
        ("Hours,Load [W]\n1,9\n2,5\n3,1\n4,1", "counts the hours"),
    ],
)
def test_faults(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
