"""The manual's examples in R."""

from harness.hosts import require_host
from harness.manual import check_examples, console_examples
from harness.scenario import Scenario


class R(Scenario):
    def test_each_console_block_shows_the_real_output(self) -> None:
        require_host("r-cran-redland")
        examples = [example for example in console_examples() if example.needs_r]
        self.assertTrue(examples)
        check_examples(self, examples)
