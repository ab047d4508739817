#include "functions/combining_marks.h"

#include <absl/functional/function_ref.h>

#include <algorithm>
#include <vector>

#include "datatypes/limits/current_query.h"
#include "datatypes/utf8.h"
#include "functions/icu.h"

namespace rasqal_ext {
namespace {

/// Unicode's stream-safe text has no more in a row.
constexpr std::size_t short_run = 30;

/// Calls `visit(bytes, marks)` for each longer one.
void for_each_long_run(std::string_view text, const icu::Normalizer2& decomposer,
                       absl::FunctionRef<void(std::string_view, std::size_t)> visit) {
  constexpr char32_t first_mark = 0x300;
  Budget& budget = current_budget();
  std::size_t start = 0;
  std::size_t marks = 0;
  for (std::size_t next = 0, end = 0; end < text.size();) {
    budget.tick();
    end = next;
    const char32_t character = next_code_point(text, next).value_or(0);
    if (character >= first_mark && decomposer.hasBoundaryBefore(static_cast<UChar32>(character)) == 0) {
      ++marks;
      continue;
    }
    if (marks > short_run) visit(text.substr(start, end - start), marks);
    start = next;
    marks = 0;
  }
}

void append_in_order(std::string& out, std::string_view run, const icu::Normalizer2& decomposer) {
  struct Mark {
    std::uint8_t combining_class;
    UChar32 character;
  };
  std::vector<Mark> marks;
  icu::UnicodeString parts;
  for (std::size_t next = 0; next < run.size();) {
    current_budget().tick();
    const auto character = static_cast<UChar32>(next_code_point(run, next).value_or(0));
    if (decomposer.getDecomposition(character, parts) == 0) parts.setTo(character);
    for (std::int32_t index = 0; index < parts.length(); index = parts.moveIndex32(index, 1))
      marks.push_back({decomposer.getCombiningClass(parts.char32At(index)), parts.char32At(index)});
  }
  // What begins with a mark decomposes into nothing but marks, so no base character moves.
  std::ranges::stable_sort(marks, {}, &Mark::combining_class);
  for (const Mark& mark : marks) append_code_point(out, static_cast<char32_t>(mark.character));
}

}  // namespace

std::string with_ordered_marks(std::string_view text, const icu::Normalizer2& decomposer) {
  std::string ordered;
  const char* copied = text.begin();
  for_each_long_run(text, decomposer, [&](std::string_view run, std::size_t /*marks*/) {
    append_in_order(ordered.append(copied, run.begin()), run, decomposer);
    copied = run.end();
  });
  return ordered.append(copied, text.end());
}

void require_few_marks(std::string_view text) {
  constexpr std::size_t longest_run = 5'000;
  if (text.size() <= longest_run) return;
  UErrorCode status = U_ZERO_ERROR;
  const icu::Normalizer2* decomposer = icu::Normalizer2::getNFDInstance(status);
  check_icu(status);
  std::size_t work = 0;
  for_each_long_run(text, *decomposer, [&](std::string_view /*run*/, std::size_t marks) {
    work += marks * marks;
    if (work > longest_run * longest_run)
      throw LimitExceeded("a text has too many combining marks in a row for a collation");
  });
}

}  // namespace rasqal_ext
