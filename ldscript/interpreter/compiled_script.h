#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ldscript/interpreter/module.h"
#include "ldscript/script.h"

namespace rasqal_ext::ldscript {

/// Compiles a text into a Module, and calls its event functions. The code outlives it if it is in use.
class CompiledScript final : public Script {
 public:
  /// Compiles the definitions of `unit` into `module`, which is new.
  CompiledScript(std::shared_ptr<Module> module, const syntax::Unit& unit,
                 std::span<const syntax::Unit> imported = {});

  std::shared_ptr<const RowFunction> compile(const syntax::Expression& expression) override;
  const Module& module() const override { return *module_; }
  bool has_public_definitions() const override { return !module_->annotated("@public").empty(); }
  void publish(bool all) override { module_->publish(all); }
  bool wants_results() const override;
  void raise_before(Context& context) const override;
  void raise_results(Context& context, const std::vector<std::string>& columns,
                     const std::vector<std::vector<Value>>& rows) const override;

 private:
  std::shared_ptr<Module> module_;
};

}  // namespace rasqal_ext::ldscript
