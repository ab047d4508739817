#pragma once

#include <absl/functional/function_ref.h>

#include <mutex>

#include "plugin/engine/operator.h"

namespace rasqal_ext::engine {

/// What one thread needs to run shareable operators for a frame, which must rest while it does.
class Worker {
 public:
  /// Null if the frame's graph cannot be read from another thread.
  static std::unique_ptr<Worker> beside(const Frame& main, unsigned thread);
  Worker(const Frame& main, const storage::Snapshot& snapshot, TermId context);

  /// Gives `body` a frame with the main one's row. Call it once, inside `run_together`.
  void run(std::mutex& opening, absl::FunctionRef<void(Frame&)> body);
  /// The main frame's id for one of this worker's, after its thread has ended.
  TermId main_id(TermId id) { return id < terms_.end() ? id : main_.terms.intern(session_.terms()[id]); }

 private:
  /// The main frame's terms, all borrowed.
  class MainTerms final : public StoredTerms {
   public:
    MainTerms(const Dictionary& main, const StoredTerms& stored)
        : main_(main), stored_(stored), end_(main.end()) {}

    TermId end() const override { return end_; }
    TermId find(const Value& term, std::size_t hash) const override;
    Value at(TermId id) const override;

   private:
    const Dictionary& main_;
    const StoredTerms& stored_;
    TermId end_;
  };

  const Frame& main_;
  MainTerms terms_;
  storage::Session session_;
  TermId context_;
};

}  // namespace rasqal_ext::engine
