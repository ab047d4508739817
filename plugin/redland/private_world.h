#pragma once

#include <exception>
#include <optional>
#include <string>

#include "datatypes/failure.h"
#include "plugin/redland/handles.h"

namespace rasqal_ext::redland {

/// A Raptor and a Rasqal world of the plugin's own, for algebra, parsing and serializing.
///
/// In the host's worlds, errors would bypass SILENT, and librdf would rename blank nodes.
class PrivateWorld {
 public:
  /// libxml2 has one error handler a thread, which is the host's except while one of these lives.
  class XmlErrors {
   public:
    /// An HTML parser reports much that it gets over.
    enum class Heeded { All, Fatal };

    explicit XmlErrors(PrivateWorld& private_world, Heeded heeded = Heeded::All);
    ~XmlErrors();
    XmlErrors(const XmlErrors&) = delete;
    XmlErrors& operator=(const XmlErrors&) = delete;

   private:
    PrivateWorld& private_world_;
    Heeded heeded_;
    void* hosts_data_;
    void (*hosts_handler_)();
  };

  PrivateWorld();
  PrivateWorld(const PrivateWorld&) = delete;
  PrivateWorld& operator=(const PrivateWorld&) = delete;

  raptor_world* raptor() const { return raptor_.get(); }
  rasqal_world* rasqal() const { return rasqal_.get(); }
  /// Algebra nodes must name a query. This one outlives them all.
  rasqal_query* query() const { return query_.get(); }

  /// Runs C++ code inside a C callback, keeping what it throws for `raise`. False if it threw.
  template <class Body>
  bool shield(Body&& body) noexcept {
    try {
      if (!pending_) body();
    } catch (...) {
      pending_ = std::current_exception();
    }
    return !pending_;
  }
  bool has_failed() const { return static_cast<bool>(pending_); }
  /// Throws the first error that was logged or shielded since the last call, if any.
  void raise();

 private:
  void log(const raptor_log_message& message);

  Owned<raptor_world, raptor_free_world> raptor_;
  Owned<rasqal_world, rasqal_free_world> rasqal_;
  OwnedQuery query_;
  std::exception_ptr pending_;
};

}  // namespace rasqal_ext::redland
