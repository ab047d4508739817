#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "functions/call_context.h"
#include "ldscript/data_access.h"
#include "ldscript/interpreter/evaluable.h"
#include "ldscript/interpreter/namespaces.h"
#include "ldscript/interpreter/procedure.h"
#include "ldscript/interpreter/text_layout.h"
#include "ldscript/interpreter/value_array.h"
#include "ldscript/values/cycles.h"
#include "ldscript/warn.h"

namespace rasqal_ext::ldscript {

class Machine;
class RunnableQuery;

/// What all the activations from one call in a text have in common.
struct CallSite {
  const Module* module = nullptr;  ///< whose code is running
  const Procedure* procedure = nullptr;
  Place called_at;
  bool through_value = false;  ///< a built-in is running, reached through a function value
};

/// One activation of a function or of a query's expression. Frames live on the native stack.
struct Frame {
  Machine& machine;
  const CallSite& site;
  Value* slots = nullptr;  ///< parameters or a query's variables, and local variables
  const Frame* caller = nullptr;
};

/// An effective boolean value. The cause of an Error is left in `Machine::condition_error`.
enum class Truth { False, True, Error };

inline Truth truth(bool holds) { return holds ? Truth::True : Truth::False; }

/// What the interpreter keeps during one run of one query.
class Machine {
 public:
  struct Diagnostics {
    bool trace_errors = false;
    Warn warn;
  };

  /// `main` is the main query's module, and null for a language without definitions.
  Machine(CallContext& context, Library& library, DataAccess& data, const Module* main,
          Diagnostics diagnostics);

  CallContext& context() const { return context_; }
  Library& library() const { return library_; }
  Budget& budget() const { return budget_; }
  DataAccess& data() const { return data_; }
  CycleBreaker& cycles() { return cycles_; }

  /// For a machine that another thread uses beside the query's own, on self-contained expressions only.
  void mark_as_worker() { is_on_worker_ = true; }
  bool is_on_worker() const { return is_on_worker_; }

  /// Makes `frame` the innermost one while it lives.
  class Entered {
   public:
    explicit Entered(Frame& frame) : frame_(frame) {
      frame.caller = std::exchange(frame.machine.top_, &frame);
    }
    ~Entered() { frame_.machine.top_ = frame_.caller; }
    Entered(const Entered&) = delete;
    Entered& operator=(const Entered&) = delete;

   private:
    Frame& frame_;
  };

  /// Counts one level of recursion while it lives.
  class Deeper {
   public:
    explicit Deeper(Machine& machine) : machine_(machine) {
      if (machine.levels_left_ == 0) machine.budget_.refuse(&Limits::recursion);
      machine.budget_.check_stack();
      machine.budget_.tick();
      --machine.levels_left_;
    }
    ~Deeper() { ++machine_.levels_left_; }
    Deeper(const Deeper&) = delete;
    Deeper& operator=(const Deeper&) = delete;

   private:
    Machine& machine_;
  };

  /// Any number of calls of one function, which share a frame. Nothing else may run between them.
  class Calls {
   public:
    /// `callable` is something, and outlives this.
    Calls(Machine& machine, const Callable& callable, std::size_t argument_count);

    /// Set each before each call, since the function may assign to it.
    Value& argument(std::size_t position) const { return frame_.slots[position]; }
    [[gnu::always_inline]] Value next() {
      Machine& machine = frame_.machine;
      machine.budget_.tick();
      if (builtin_ != nullptr) return builtin_->body(machine.context_, slots_.values());
      Value result = machine.finish(*site_.procedure->body, frame_);
      machine.passed_on_ = result.error_cause();
      return result;
    }

   private:
    const Function* builtin_;
    Deeper deeper_;
    CallSite site_;
    ValueArray slots_;
    Frame frame_;
    Entered entered_;
  };

  /// Evaluates the whole of a function or expression.
  [[gnu::always_inline]] Value run(const Evaluable& body, const CallSite& site, Value* slots) {
    Frame frame{*this, site, slots};
    const Entered entered(frame);
    return finish(body, frame);
  }

  /// Names as the running code sees them.
  Namespaces namespaces() const { return {module(), main_, library_}; }
  /// Both warn when there is no such function.
  Callable resolve(std::string_view iri, std::size_t count);
  Callable resolve(const Value& function, std::size_t count);
  /// The arguments are bound. Calling nothing is an error value.
  Value call(const Callable& callable, Arguments arguments);
  /// A call that is written in the running code, at `place`.
  Value call(const Function& function, Arguments arguments, Place place) {
    Value result = function.body(context_, arguments);
    if (!result.is_bound()) [[unlikely]]
      result = fail_call(function, arguments, result.error_cause(), place);
    return result;
  }

  /// Whose code is running; null if it is not a script's.
  const Module* module() const { return top_ != nullptr ? top_->site.module : main_; }
  const Module* main_module() const { return main_; }
  /// What the running code may do.
  syntax::Dialect dialect() const;

  /// A global variable, or the innermost `letdyn` binding of that name.
  Value& global(std::size_t index) {
    if (index >= globals_.size()) globals_.resize(index + 1);
    return globals_[index];
  }

  /// The graph that patterns match now, as a dt:graph that stays equal to itself.
  Value current_graph();

  Truth fail_condition(const Value& error) {
    condition_error = error.error_cause();
    return Truth::Error;
  }

  bool traces_errors() const { return diagnostics_.trace_errors; }
  /// Prints an error that starts at `place`, with the call stack, if errors are traced.
  void trace(std::string_view cause, Place place);
  /// Each message is given once.
  void warn(const std::string& message);

  Value returned;  ///< on its way out, behind a `returning` error
  Value thrown;    ///< on its way to a `catch`, behind an exception
  TextLayout layout;
  const char* condition_error = nullptr;  ///< the cause of the last Truth::Error
  std::string error_detail;               ///< what a built-in that is about to fail can add to the trace

  /// What decides the meaning of a text given to xt:sparql.
  struct TextKey {
    const Module* caller = nullptr;
    bool updates = false;
    bool trusted = false;
    std::string text;
    std::vector<std::string> parameters;

    friend auto operator<=>(const TextKey&, const TextKey&) = default;
  };
  std::map<TextKey, std::shared_ptr<const RunnableQuery>> prepared_texts;

 private:
  Value fail_call(const Function& function, Arguments arguments, const char* cause, Place place);
  /// Where a `return` ends.
  [[gnu::always_inline]] Value finish(const Evaluable& body, Frame& frame) {
    Value result = body.evaluate(frame);
    if (result.error_cause() == returning) [[unlikely]]
      result = std::move(returned);
    return result;
  }

  CallContext& context_;
  Budget& budget_;
  Library& library_;
  DataAccess& data_;
  const Module* main_;
  Diagnostics diagnostics_;
  bool is_on_worker_ = false;
  const Frame* top_ = nullptr;
  std::uint64_t levels_left_;        ///< of recursion
  const char* passed_on_ = nullptr;  ///< the cause of an error that has been traced further in
  std::vector<Value> globals_;
  Value current_graph_;
  std::unordered_set<std::string> warnings_;
  CycleBreaker cycles_;
};

inline constexpr const char* no_such_function = "there is no such function for that number of arguments";

/// For traces, which cut long values short.
std::string describe_value(const Value& value);
std::string describe_call(const std::string& name, Arguments arguments);
/// One write to standard error, where results never go.
void print_line(std::string line);

}  // namespace rasqal_ext::ldscript
