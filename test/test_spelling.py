import pytest

from planar_arm_ik.spelling import Dialect, speaking, spell


@pytest.mark.parametrize(
    ('dialect', 'hold', 'tip', 'off'),
    [
        (Dialect.PYTHON, "hold={'a': 0.0, 'b': 0.5}", "tip='my tool'", 'keep_limits=False'),
        (Dialect.FLAG, '--hold a=0 --hold b=0.5', "--tip 'my tool'", '--no-keep-limits'),
        (Dialect.LAUNCH, 'hold:=a=0,b=0.5', "tip_link:='my tool'", 'keep_limits:=false'),
        (
            Dialect.PARAMETER,
            "hold_joints: ['a', 'b'] with hold_values: [0.0, 0.5]",
            'tip_link: my tool',
            'keep_limits: false',
        ),
    ],
)
def test_advice_is_spelt_as_its_reader_would_write_it(dialect, hold, tip, off):
    with speaking(dialect):
        assert spell('hold', {'a': 0.0, 'b': 0.5}) == hold
        assert (spell('tip', 'my tool'), spell('keep_limits', False)) == (tip, off)
    assert spell('tip') == 'tip'
