#include <algorithm>
#include <array>
#include <cmath>

#include "datatypes/utf8.h"
#include "functions/collation.h"
#include "functions/rounding.h"
#include "functions/text.h"
#include "functions/typed.h"
#include "plugin/languages/versa/comparison.h"
#include "plugin/languages/versa/functions.h"
#include "plugin/languages/versa/posix_regex.h"

namespace rasqal_ext::languages::versa {
namespace {

constexpr std::size_t absent = std::string::npos;

template <Relation relation>
Item compare(const Call& call) {
  return Item::boolean(holds(call[0], relation, call[1]));
}

template <bool wanted>
Item is_resource(const Call& call) {
  const Item* scalar = call[0].first_scalar();
  return Item::boolean((scalar != nullptr && scalar->is(Item::Type::Resource)) == wanted);
}

Item sum(const Call& call) {
  double total = 0;
  for (const Item& item : call[0].as_list()) total += item.as_number();
  current_budget().tick(std::ssize(call[0].as_list()));
  return Item::number(total);
}

Item concat(const Call& call) {
  std::string text;
  for (const Item& item : call.starts_with_context ? call[0].as_list() : call.arguments) {
    const std::string part = item.as_string();
    current_budget().require(&Limits::string_bytes, text.size() + part.size());
    text += part;
  }
  return Item::string(text);
}

Item starts_with(const Call& call) {
  return Item::boolean(call[0].as_string().starts_with(call[1].as_string()));
}

Item substring_before(const Call& call) {
  const std::string text = call[0].as_string();
  const std::size_t found = find_bytes(text, call[1].as_string());
  return Item::string(text.substr(0, found == absent ? 0 : found));
}

Item substring_after(const Call& call) {
  const std::string text = call[0].as_string();
  const std::string part = call[1].as_string();
  const std::size_t found = find_bytes(text, part);
  return Item::string(found == absent ? "" : text.substr(found + part.size()));
}

Item cut_string(const Call& call) {
  const std::string text = call[0].as_string();
  const auto [start, count] = call.range_within(count_code_points(text));
  const std::string_view rest = std::string_view(text).substr(code_point_offset(text, start));
  return Item::string(rest.substr(0, code_point_offset(rest, count)));
}

struct Search {
  std::string text;
  std::string wanted;
  bool ignores_case;
};

/// Of two arguments, the second is either what is wanted or the flag.
Search search_of(const Call& call) {
  const bool has_flag = call.starts_with_context ? call.size() == 3 && ignore_case.read(call[2]).has_value()
                                                 : call.is_set(2, ignore_case);
  const std::size_t first = call.size() == 3 && !has_flag ? 1 : 0;
  return {call[first].as_string(), call[first + 1].as_string(), has_flag};
}

Item contains(const Call& call) {
  const Search search = search_of(call);
  const auto folded = [&](const std::string& text) {
    return search.ignores_case ? upper_case(lower_case(text)) : text;
  };
  return Item::boolean(find_bytes(folded(search.text), folded(search.wanted)) != absent);
}

Item find_regex(const Call& call) {
  const Search search = search_of(call);
  const std::optional<std::size_t> found = find_posix_regex(call.run().execution().context(), search.text,
                                                            search.wanted, search.ignores_case, call.site);
  return found ? Item::count(*found) : Item::number(-1);
}

constexpr auto functions = std::to_array<Builtin>({
    {"string", {0, 1}, [](const Call& call) { return Item::string(call[0].as_string()); }, 1},
    {"number", {0, 1}, [](const Call& call) { return Item::number(call[0].as_number()); }, 1},
    {"boolean", {0, 1}, [](const Call& call) { return Item::boolean(call[0].as_boolean()); }, 1},
    {"eq", {1, 2}, compare<Relation::Equal>, 2},
    {"neq", {1, 2}, compare<Relation::Unequal>, 2},
    {"lt", {1, 2}, compare<Relation::Less>, 2},
    {"lte", {1, 2}, compare<Relation::LessOrEqual>, 2},
    {"gt", {1, 2}, compare<Relation::Greater>, 2},
    {"gte", {1, 2}, compare<Relation::GreaterOrEqual>, 2},
    {"not", {1, 1}, [](const Call& call) { return Item::boolean(!call[0].as_boolean()); }},
    {"isResource", {0, 1}, is_resource<true>, 1},
    {"isLiteral", {0, 1}, is_resource<false>, 1},
    {"sum", {1, 1}, sum},
    {"floor", {1, 1}, [](const Call& call) { return Item::number(std::floor(call[0].as_number())); }},
    {"ceiling", {1, 1}, [](const Call& call) { return Item::number(std::ceil(call[0].as_number())); }},
    {"round", {1, 1}, [](const Call& call) { return Item::number(round_half_up(call[0].as_number())); }},
    {"concat", {0, Arity::any}, concat, 1},
    {"starts-with", {1, 2}, starts_with, 2},
    {"contains", {1, 3}, contains, 3},
    {"substring-before", {1, 2}, substring_before, 2},
    {"substring-after", {1, 2}, substring_after, 2},
    {"substring", {2, 3}, cut_string},
    {"string-length",
     {0, 1},
     [](const Call& call) { return Item::count(count_code_points(call[0].as_string())); },
     1},
    {"find-regex", {1, 3}, find_regex, 3},
});

}  // namespace

std::span<const Builtin> scalar_functions() { return functions; }

bool is_plain(const Builtin& builtin, std::size_t count) {
  // A pattern or a flag may be invalid.
  if (builtin.body == find_regex || (builtin.body == contains && count == 3)) return false;
  return std::ranges::find(functions, builtin.name, &Builtin::name) != functions.end();
}

}  // namespace rasqal_ext::languages::versa
