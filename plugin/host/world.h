#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "plugin/documents/documents.h"
#include "plugin/host/coroutine.h"
#include "plugin/host/log.h"
#include "plugin/host/settings.h"
#include "plugin/languages/request.h"

namespace rasqal_ext::host {

/// Everything that the plugin keeps for one Rasqal world. Two worlds share nothing that changes.
class World {
 public:
  /// The functions and the front ends, which a world that runs no query never needs.
  struct Machinery {
    explicit Machinery(const Settings& settings);

    redland::PrivateWorld private_world;
    engine::Engine engine;
    std::unique_ptr<ldscript::QueryCompiler> queries;
    ldscript::Library library;
  };

  explicit World(rasqal_world* world) : rasqal_(world) {}
  ~World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  /// Null unless the plugin is attached to the world.
  static std::shared_ptr<World> of(rasqal_world* world);
  /// Gives an open world the plugin's languages and result formats, once.
  static std::shared_ptr<World> attach(rasqal_world* world);
  static void detach(rasqal_world* world) noexcept;

  rasqal_world* rasqal() const { return rasqal_; }
  Machinery& machinery();
  languages::CompileContext compile_context(documents::Reach reach);
  documents::Reach reach(bool no_network) const;

  /// Throws if the environment has a mistake. Loads the libraries that it names, once.
  void get_ready();
  /// `name` is a file's path or its IRI.
  void load_library(const std::string& name);

  std::unique_ptr<Coroutine> new_coroutine(Budget& budget, std::function<void()> body);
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

  /// Warnings wait until the host's own stack is back, because some handlers check that it is.
  void warn(const std::string& message, Place place) { warnings_.emplace_back(message, place); }
  void log_warnings(raptor_uri* query_uri);

  Settings settings = Settings::from_environment();
  CustomDatatypes datatypes;
  /// Rasqal's own SPARQL front ends. Queries from before the plugin came still point to them.
  std::vector<redland::Owned<void, rasqal_free_memory>> retired_languages;

  /// Rasqal reads freed memory if results outlive their query, so the last stand-in waits here.
  redland::OwnedQuery retired_stand_in;

 private:
  rasqal_world* rasqal_;
  std::unique_ptr<Stack> spare_stack_;
  std::vector<std::pair<std::string, Place>> warnings_;
  std::unique_ptr<Machinery> machinery_;
};

}  // namespace rasqal_ext::host
