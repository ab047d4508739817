#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "plugin/connection/connection.h"
#include "plugin/host/log.h"
#include "plugin/host/settings.h"

namespace rasqal_ext::host {

/// `name` is a file's path or its IRI.
std::string library_iri(const std::string& name);

/// Everything that the plugin keeps for one Rasqal world. Two worlds share nothing that changes.
class World {
 public:
  explicit World(rasqal_world* world) : rasqal_(world) {}
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  /// Null unless the plugin is attached to the world.
  static std::shared_ptr<World> of(rasqal_world* world);
  static std::shared_ptr<World> create(rasqal_world* world);
  static void detach(rasqal_world* world) noexcept;

  rasqal_world* rasqal() const { return rasqal_; }
  /// Made at its first use, since many worlds run no query.
  connection::Connection& connection();
  /// What the settings allow a request; `no_network` is its feature noNet.
  connection::RequestOptions request_options(bool no_network = false);

  /// Throws if the environment has a mistake. Loads the libraries that it names, once.
  void get_ready();
  void load_library(const std::string& name);
  void load_library_text(std::string_view text, const std::string& iri);

  /// Runs `body` on the plugin's stack and within the limits, then logs its warnings.
  void run(std::function<void()> body, raptor_uri* query_uri = nullptr);
  /// Lets go of something that may be nested too deeply for the host's stack.
  template <class Pointer>
  void dispose(Pointer& owner) noexcept {
    logged(rasqal_, nullptr, false, [&] {
      if (owner) run([&] { owner = nullptr; });
      return true;
    });
  }

  /// Tells the user something that is no fault. In roqet a warning would change the exit status.
  void notify(const std::string& message);
  /// Warnings wait until the host's own stack is back, because some handlers check that it is.
  void log_warnings(raptor_uri* query_uri);

  Settings settings = Settings::from_environment();
  /// Rasqal's own SPARQL front ends. Queries from before the plugin came still point to them.
  std::vector<redland::Owned<void, rasqal_free_memory>> retired_languages;

  /// Rasqal reads freed memory if results outlive their query, so the last stand-in waits here.
  redland::OwnedQuery retired_stand_in;

 private:
  rasqal_world* rasqal_;
  std::vector<std::pair<std::string, Place>> warnings_;
  std::unique_ptr<connection::Connection> connection_;
};

}  // namespace rasqal_ext::host
