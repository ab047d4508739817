#pragma once

#include <absl/container/flat_hash_set.h>

#include <atomic>
#include <mutex>
#include <string>

#include "plugin/storage/sparql/options.h"

namespace rasqal_ext::storage::sparql {

/// What all requests of one store share: where the service is, and which blank nodes are its own.
class Service {
 public:
  explicit Service(Options options);

  const Options& options() const { return options_; }

  /// The start of the labels of one reply.
  std::string new_blank_prefix();
  /// The service has made nodes of its own for them.
  void note_inserted(const Value& blank);
  /// Whether the term is a blank node that came from the service, or went to it.
  bool has_blank(const Value& term) const;

 private:
  Options options_;
  std::string blank_prefix_;
  std::atomic<std::uint64_t> replies_ = 0;
  mutable std::mutex mutex_;
  absl::flat_hash_set<std::string> inserted_labels_;
};

[[noreturn]] void refuse_blank_node(std::string_view action);

}  // namespace rasqal_ext::storage::sparql
