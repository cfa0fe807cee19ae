import pytest

import fjsp_sim as fs


@pytest.mark.parametrize("file", ["shop.yaml", "shop.json"])
def test_the_file_reads_back_as_the_generated_shop(cli, file):
    done = cli("generate", "--jobs", "4", "--dist", "uniform", "--seed", "3", "--out", file)
    assert done.status == 0
    assert fs.read(file) == fs.generate(jobs=4, dist="uniform", seed=3)


def test_another_file_is_replaced_only_on_request(cli, tmp_path):
    (file := tmp_path / "30x3x8-normal.yaml").write_text("mine")
    assert (cli("generate").status, file.read_text()) == (2, "mine")
    assert cli("generate", "--overwrite").status == 0
    assert fs.read(file) == fs.generate()


def test_a_size_beyond_the_limits_gets_one_message(cli, tmp_path):
    done = cli("generate", "--jobs", "1000000000")
    assert (done.status, list(tmp_path.iterdir())) == (2, [])
    assert "beyond the limit" in done.err
