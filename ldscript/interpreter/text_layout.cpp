#include "ldscript/interpreter/text_layout.h"

#include <algorithm>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::ldscript {

std::string TextLayout::new_line() const {
  const std::size_t spaces = 2 * static_cast<std::size_t>(std::max<std::int64_t>(level, 0));
  current_budget().require(&Limits::string_bytes, spaces);
  current_budget().reserve_memory(spaces);
  return "\n" + std::string(spaces, ' ');
}

void TextLayout::append_separator(std::string& out, const Value& separator) const {
  const std::string_view text = separator.is(Kind::String) ? separator.text() : "";
  if (text == "\n" || text == "\n\n") {
    out.append(text.substr(1)).append(new_line());
  } else {
    append_text(out, separator);
  }
}

void append_text(std::string& out, const Value& value) {
  const std::size_t size_before = out.size();
  if (value.is(Kind::Blank)) out += "_:";
  value.append_lexical(out);
  Budget& budget = current_budget();
  budget.require(&Limits::string_bytes, out.size());
  budget.tick(1 + static_cast<std::int64_t>((out.size() - size_before) / 256));
}

}  // namespace rasqal_ext::ldscript
