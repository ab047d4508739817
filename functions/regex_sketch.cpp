#include "functions/regex_sketch.h"

#include <algorithm>

#include "datatypes/utf8.h"
#include "functions/collation.h"

namespace rasqal_ext {
namespace {

using Type = RegexElement::Type;
using Elements = std::span<const RegexElement>;

constexpr char dot = '\xfe';
constexpr char dot_of_all = '\xff';
/// Both keep a search short, which no timeout could stop.
constexpr std::size_t most_elements_with_dots = 64;
constexpr std::size_t most_sketches = 16;
constexpr std::size_t nowhere = std::string_view::npos;

bool is_trail(char byte) { return (byte & 0xC0) == 0x80; }

/// Where the bytes end, if the text has them from `place` on.
std::size_t end_of(std::string_view bytes, std::string_view text, std::size_t place) {
  for (const char wanted : bytes) {
    if (place == text.size()) return nowhere;
    const char found = text[place++];
    if (wanted == found) continue;
    if (wanted != dot_of_all && (wanted != dot || found == '\n' || found == '\r')) return nowhere;
    while (place < text.size() && is_trail(text[place])) ++place;
  }
  return place;
}

/// Without the parentheses that change nothing. Any other group stays as one element.
std::vector<RegexElement> flattened(Elements pattern, std::size_t start, std::size_t end) {
  std::vector<RegexElement> flat;
  for (std::size_t index = start; index < end; ++index) {
    const RegexElement& element = pattern[index];
    if (element.type == Type::Close ||
        (element.type == Type::Group && !element.has_bar && element.comes_once()))
      continue;
    flat.push_back(element);
    if (element.opens()) index = element.end;
  }
  return flat;
}

/// What a search needs of the elements: `a*bc+` is found wherever `bc` is.
Elements essence(std::span<RegexElement> elements) {
  const auto is_optional = [](const RegexElement& each) { return each.least == 0 && !each.is_possessive; };
  while (!elements.empty() && is_optional(elements.front())) elements = elements.subspan(1);
  while (!elements.empty() && is_optional(elements.back())) elements = elements.first(elements.size() - 1);
  if (elements.empty()) return elements;
  for (RegexElement* outer : {&elements.front(), &elements.back()}) {
    if (outer->least == 1) outer->most = 1;
  }
  return elements;
}

RegexSketch sketch_of(Elements pattern, std::size_t start, std::size_t end) {
  const auto is = [](const RegexElement& each, Type type) { return each.type == type && each.comes_once(); };
  std::vector<RegexElement> flat = flattened(pattern, start, end);
  Elements needed = essence(flat);
  const bool is_all = needed.size() == end - start &&
                      std::ranges::all_of(pattern.subspan(start, end - start), &RegexElement::comes_once);
  const bool at_start = !needed.empty() && is(needed.front(), Type::Start);
  if (at_start) needed = needed.subspan(1);
  const bool at_end = !needed.empty() && is(needed.back(), Type::End);
  if (at_end) needed = needed.first(needed.size() - 1);

  RegexSketch best;
  std::size_t best_worth = 0;
  for (std::size_t next = 0; next <= needed.size(); ++next) {
    const bool is_first = next == 0;
    RegexSketch run{.at_start = at_start && is_first};
    std::size_t characters = 0;
    for (; next < needed.size(); ++next) {
      if (is(needed[next], Type::Character)) {
        append_code_point(run.bytes, needed[next].character);
        ++characters;
      } else if (needed.size() <= most_elements_with_dots &&
                 (is(needed[next], Type::Dot) || is(needed[next], Type::DotOfAll))) {
        run.bytes += needed[next].type == Type::Dot ? dot : dot_of_all;
        run.has_dots = true;
      } else {
        break;
      }
    }
    run.at_end = at_end && next == needed.size();
    run.suffices = is_first && next == needed.size();
    run.is_whole = run.suffices && is_all;
    const std::size_t worth = characters * (run.at_start || run.at_end ? 2 : 1);
    if (worth <= best_worth && !run.suffices) continue;
    best = std::move(run);
    best_worth = worth;
  }
  return best;
}

}  // namespace

bool RegexSketch::is_in(std::string_view text) const {
  if (!has_dots) {
    if (at_start) return at_end ? text == bytes : text.starts_with(bytes);
    return at_end ? text.ends_with(bytes) : find_bytes(text, bytes) != nowhere;
  }
  const auto is_at = [&](std::size_t place) {
    const std::size_t end = end_of(bytes, text, place);
    return at_end ? end == text.size() : end != nowhere;
  };
  if (at_start) return is_at(0);
  const bool starts_with_dot = bytes.front() == dot || bytes.front() == dot_of_all;
  for (std::size_t place = 0; place < text.size(); ++place) {
    if (!starts_with_dot) place = text.find(bytes.front(), place);
    if (place == nowhere) break;
    if (!is_trail(text[place]) && is_at(place)) return true;
  }
  return false;
}

std::vector<RegexSketch> sketches_of(Elements pattern) {
  std::vector<RegexSketch> sketches;
  for (std::size_t start = 0, index = 0; index <= pattern.size(); ++index) {
    if (index == pattern.size() || pattern[index].type == Type::Bar) {
      if (sketches.size() == most_sketches) return {RegexSketch{}};
      sketches.push_back(sketch_of(pattern, start, index));
      start = index + 1;
    } else if (pattern[index].opens()) {
      index = pattern[index].end;
    }
  }
  return sketches;
}

}  // namespace rasqal_ext
