"""What `cmake --install` gives, used from outside the checkout."""

import re

from harness.product import BUILD, ROOT, ROQET_EXT, run
from harness.scenario import Scenario

EXAMPLES = ROOT / "examples"
# The compilers are not ours to check for leaks.
TOOL = {"LD_PRELOAD": "", "LSAN_OPTIONS": "detect_leaks=0"}


class Installed(Scenario):
    def setUp(self) -> None:
        super().setUp()
        self.output(run(["cmake", "--install", BUILD, "--prefix", self.folder / "first"], TOOL))
        self.prefix = (self.folder / "first").rename(self.folder / "moved")
        (self.library,) = self.prefix.rglob("librasqal-ext.so.0")
        self.variables = TOOL | {"PKG_CONFIG_PATH": str(self.library.parent / "pkgconfig")}

    def assert_example_runs(self, program: str, variables: dict[str, str]) -> None:
        done = run([self.folder / program, EXAMPLES / "voyages.ttl", "http://example.org/france"], variables)
        self.assertEqual(self.output(done).split(), ["initial,away", "É,P813D"])

    def test_the_command_finds_its_library(self) -> None:
        done = run([self.prefix / "bin/roqet-ext", "-q", "-r", "csv", "-D", EXAMPLES / "voyages.ttl", EXAMPLES / "voyages.rq"])
        self.assertIn("BEAGLE,1741", self.output(done))

    def test_the_prompt_and_the_server_find_it_and_it_links_nothing_of_theirs(self) -> None:
        command = self.prefix / "bin/roqet-ext"
        self.assertEqual(self.output(run([command, "--shell"], stdin=b"6 * 7\n")), "42\n")
        self.assertIn("no mapped store", run([command, "--serve", "0", "--store", self.folder / "none"]).stderr.decode())
        self.assertNotRegex(self.output(run(["readelf", "--dynamic", self.library], TOOL)), "libedit|libmicrohttpd")

    def test_the_module_finds_its_library(self) -> None:
        folder = self.output(run(["pkg-config", "--variable=moduledir", "rasqal-ext"], self.variables)).strip()
        done = run(["rdfproc", "-q", "-r", "csv", "-s", "indexed", "x", "query", "versa", "-", "'found'"], {"REDLAND_MODULE_PATH": folder})
        self.assertIn("found", self.output(done))

    def test_pkg_config(self) -> None:
        flags = self.output(run(["pkg-config", "--cflags", "--libs", "rasqal-ext"], self.variables)).split()
        self.output(run(["cc", "-o", self.folder / "voyages", EXAMPLES / "embedding/voyages.c", *flags], TOOL))
        self.assert_example_runs("voyages", {"LD_LIBRARY_PATH": str(self.library.parent)})

    def test_cmake_package(self) -> None:
        build = self.folder / "build"
        self.output(run(["cmake", "-G", "Ninja", "-S", EXAMPLES / "embedding", "-B", build, f"-DCMAKE_PREFIX_PATH={self.prefix}"], TOOL))
        self.output(run(["cmake", "--build", build], TOOL))
        self.assert_example_runs("build/voyages", {})

    def test_only_the_public_functions_are_exported(self) -> None:
        header = (self.prefix / "include/rasqal-ext.h").read_text()
        declared = sorted(re.findall(r"(?m)^RASQAL_EXT_API [^(]*?(\w+)\(", header))
        (module,) = self.prefix.rglob("librdf_storage_rasqal_ext.so")
        for file, expected in ((self.library, declared), (module, ["librdf_storage_module_register_factory"])):
            exported = self.output(run(["nm", "--dynamic", "--defined-only", "--just-symbols", file], TOOL))
            self.assertEqual(sorted(exported.split()), expected)
        self.assertEqual(re.findall(r"(\w+)@Base", (ROOT / "packaging/debian/librasqal-ext0.symbols").read_text()), declared)


class Packaging(Scenario):
    def completions(self, previous: str, word: str) -> list[str]:
        script = '. packaging/roqet-ext.bash; _roqet_ext "$@"; echo "${COMPREPLY[@]}"'
        return self.output(run(["bash", "-c", script, "bash", ROQET_EXT, word, previous], {"LSAN_OPTIONS": "detect_leaks=0"})).split()

    def test_completion(self) -> None:
        self.assertEqual(self.completions("-q", "--ti"), ["--time", "--timeout"])
        self.assertEqual(self.completions("-i", "v"), ["versa"])
        self.assertEqual(self.completions("-i", "sh") + self.completions("-i", "st"), ["shacl", "shacl-table", "sttl"])
        self.assertEqual(self.completions("-q", "--fa"), ["--fail-on-violation"])
        self.assertEqual(self.completions("-r", "ts"), ["tsv"])
        self.assertEqual(self.completions("-D", "t"), [])

    def test_the_man_page_has_each_flag(self) -> None:
        own_help = self.output(run([ROQET_EXT, "--help"])).split("All of roqet's")[0]
        page = (ROOT / "packaging/roqet-ext.1").read_text().replace("\\-", "-")
        self.assertEqual(set(re.findall(r"(?m)^\.B\w? (--[\w-]+)", page)), {"--help", *re.findall(r"--[\w-]+", own_help)})

    def test_the_packages_have_the_librarys_version(self) -> None:
        version = re.findall(r"\((.*?)\)", (ROOT / "packaging/debian/changelog").read_text())[0]
        self.assertIn(f"roqet-ext {version},", self.output(run([ROQET_EXT, "--version"])))
