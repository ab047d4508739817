#include "ldscript/values/printing.h"

#include "datatypes/container.h"
#include "datatypes/limits/current_query.h"

namespace rasqal_ext::ldscript {

void print_value(const Value& value, std::string& out) {
  if (value.is_container()) {
    value.object<Container>().print(out);
  } else {
    out += to_turtle(value);
  }
  Budget& budget = current_budget();
  budget.tick();
  budget.require(&Limits::string_bytes, out.size());
}

std::string printed(const Value& value) {
  std::string out;
  print_value(value, out);
  return out;
}

}  // namespace rasqal_ext::ldscript
