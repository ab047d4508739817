// The RIF-DTB draft gives each arity of a function its own, numbered name.
#include "functions/registry.h"
#include "functions/tables.h"

namespace rasqal_ext {
namespace {

/// A function whose name takes a 1 without its optional argument, and a 2 with it.
struct Pair {
  std::string_view name;
  std::string_view shorter_arguments;
  std::string_view shorter_result;
  std::string_view optional_argument;
  std::string_view longer_result;
};

constexpr std::string_view caseless = R"("http://www.w3.org/2013/collation/UCA?strength=secondary")";

constexpr Pair pairs[] = {
    {"func:compare", R"("Tern", "tern")", "-1", caseless, "0"},
    {"func:substring", R"("harbour", 4)", R"("bour")", "3", R"("bou")"},
    {"func:string-length", "", "0", R"("tern")", "4"},
    {"func:substring-before", R"("2X3x4", "x")", R"("2X3")", caseless, R"("2")"},
    {"func:substring-after", R"("2X3x4", "x")", R"("4")", caseless, R"("3x4")"},
    {"func:replace", R"("2X3x4", "x", "*")", R"("2X3*4")", R"("i")", R"("2*3*4")"},
    {"pred:contains", R"("TERN", "er")", "false", caseless, "true"},
    {"pred:starts-with", R"("TERN", "te")", "false", caseless, "true"},
    {"pred:ends-with", R"("TERN", "rn")", "false", caseless, "true"},
    {"pred:matches", R"("TERN", "t.+n")", "false", R"("i")", "true"},
    {"func:text-compare", R"("Tern"@en, "tern"@en)", "-1", caseless, "0"},
    {"func:text-length", "", "0", R"("tern"@en)", "4"},
};

constexpr std::size_t highest_number = 10;

void add_variant(Registry& registry, std::string_view name, std::size_t number, std::size_t count,
                 std::string_view arguments, std::string_view result) {
  const Function& general = *registry.find(expand_name(name));
  const std::string digits = std::to_string(number);
  registry.add(
      {general.iri + digits,
       {count, count},
       general.body,
       std::string(name) + " with " + std::to_string(count) + (count == 1 ? " argument." : " arguments."),
       std::string(name).append(digits).append("(").append(arguments).append(")"),
       std::string(result),
       general.pure,
       general.find_flaw});
}

void add_pair(Registry& registry, const Pair& pair) {
  const Arity arity = registry.find(expand_name(pair.name))->arity;
  add_variant(registry, pair.name, 1, arity.least, pair.shorter_arguments, pair.shorter_result);
  std::string arguments(pair.shorter_arguments);
  arguments.append(arguments.empty() ? "" : ", ").append(pair.optional_argument);
  add_variant(registry, pair.name, 2, arity.most, arguments, pair.longer_result);
}

/// For these two the number is the count of arguments.
void add_counted(Registry& registry) {
  std::string arguments;
  std::string concatenated;
  std::string joined;
  for (std::size_t count = 1; count <= highest_number; ++count) {
    const std::string item = std::to_string(count);
    arguments += (count == 1 ? "\"" : ", \"") + item + "\"";
    concatenated += item;
    joined += (count == 1 ? "" : "+") + item;
    add_variant(registry, "func:concat", count, count, arguments, "\"" + concatenated + "\"");
    if (count == highest_number) break;
    add_variant(registry, "func:string-join", count + 1, count + 1, arguments + R"(, "+")",
                "\"" + joined + "\"");
  }
}

}  // namespace

void add_numbered_variants(Registry& registry) {
  for (const Pair& pair : pairs) add_pair(registry, pair);
  add_counted(registry);
}

}  // namespace rasqal_ext
