import pytest
import scantle
from rule_folders import messages

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def found():
    return scantle.lint()


def test_the_shipped_rules_are_clean(found):
    assert not found.faults, messages(found.faults)
    assert not found.warnings, messages(found.warnings)


@pytest.mark.parametrize("words", ["S_B == S_Bz", "sigma == sqrt(", "some clause checks each member"])
def test_what_the_documents_rest_on_is_proved(found, words):
    assert "proved" in [proof.outcome for proof in found.proofs if proof.claim.startswith(words)]
