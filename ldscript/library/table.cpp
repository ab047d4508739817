#include "ldscript/library/table.h"

namespace rasqal_ext::ldscript {

void add_table(Registry& registry, const Namespace& space, std::span<const Entry> table) {
  for (const Entry& entry : table) {
    const auto body = [run = entry.body](CallContext& context, Arguments arguments) {
      return run(static_cast<Context&>(context).machine(), arguments);
    };
    registry.add({space(entry.name), entry.arity, body, std::string(entry.description),
                  std::string(entry.example), std::string(entry.result), entry.purity == Entry::Pure});
  }
}

Value attempt(Machine& machine, const char* cause, absl::FunctionRef<Value()> work) {
  try {
    return work();
  } catch (const LimitExceeded&) {
    throw;
  } catch (const NotPermitted&) {
    throw;
  } catch (const Failure& failure) {
    machine.error_detail = failure.what();
    return Value::error(cause);
  }
}

void require_trust(const Machine& machine, std::string_view function) {
  if (machine.dialect().trusted) return;
  throw NotPermitted(
      std::string(function) +
      " reads files and the network, which only the 'ldscript' language may do, outside a sandbox");
}

}  // namespace rasqal_ext::ldscript
