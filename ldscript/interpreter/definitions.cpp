#include <unordered_map>
#include <utility>

#include "ldscript/interpreter/compiler.h"

namespace rasqal_ext::ldscript {
namespace {

/// A procedure is pure if its own code is, and so is every procedure that it can reach.
void settle_purity(const std::vector<std::pair<Procedure*, Compiler::Code>>& compiled) {
  std::unordered_map<const Procedure*, std::vector<Procedure*>> callers;
  for (const auto& [procedure, code] : compiled) {
    procedure->pure = code.pure;
    for (const Procedure* callee : code.callees) callers[callee].push_back(procedure);
  }
  std::vector<const Procedure*> impure;
  // NOLINTNEXTLINE(bugprone-nondeterministic-pointer-iteration-order): any order reaches the same set
  for (const auto& [callee, its_callers] : callers) {
    if (!callee->pure) impure.push_back(callee);
  }
  while (!impure.empty()) {
    const Procedure* callee = impure.back();
    impure.pop_back();
    for (Procedure* caller : callers[callee]) {
      if (std::exchange(caller->pure, false)) impure.push_back(caller);
    }
  }
}

}  // namespace

void Compiler::define(Module& module, const syntax::Unit& unit, std::span<const syntax::Unit> imported) {
  std::vector<std::pair<Module*, const syntax::FunctionDefinition*>> sources;
  const auto add = [&](Module& home, const syntax::Unit& text) {
    for (const auto& definition : text.definitions) sources.emplace_back(&home, definition.get());
  };
  for (const syntax::Unit& text : imported) add(module.add_import(text), text);
  add(module, unit);

  std::vector<std::pair<Procedure*, Code>> compiled;
  compiled.reserve(sources.size());
  for (const auto& [home, definition] : sources) {
    compiled.emplace_back(&home->declare(*definition), Code{});
    module.add_definition(*compiled.back().first);
  }
  for (std::size_t i = 0; i < sources.size(); ++i) {
    compiled[i].second = Compiler(*sources[i].first).compile_function(*sources[i].second, *compiled[i].first);
  }
  settle_purity(compiled);
}

}  // namespace rasqal_ext::ldscript
