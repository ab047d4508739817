#include <dlfcn.h>
#include <rasqal-ext.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <system_error>

#include "plugin/cli/flags.h"
#include "plugin/cli/options.h"

// roqet-ext does not link the plugin: loading it twice would double the time of a small query.
namespace rasqal_ext::cli {
namespace {

namespace files = std::filesystem;

/// Where it is installed, or else where it is built.
files::path find_part(const std::string& name, std::array<const char*, 2> folders,
                      const std::string& advice = "") {
  const files::path own_folder = files::read_symlink("/proc/self/exe").parent_path();
  for (const char* relative : folders) {
    files::path candidate = (own_folder / relative / name).lexically_normal();
    if (files::exists(candidate)) return candidate;
  }
  throw std::runtime_error("cannot find " + name + " from " + own_folder.string() + advice);
}

files::path plugin_path() { return find_part(PLUGIN_FILE, {INSTALLED_LIBRARY_FOLDER, "../lib"}); }

void add_to_list(const char* variable, const std::string& entry) {
  const char* rest = std::getenv(variable);
  setenv(variable, (rest != nullptr && *rest != '\0' ? rest + (":" + entry) : entry).c_str(), 1);
}

[[noreturn]] void become(std::string program, std::vector<std::string> arguments, const std::string& advice) {
  setenv("RASQAL_EXT_STRICT", "1", 1);
  std::vector<char*> pointers{program.data()};
  for (std::string& argument : arguments) pointers.push_back(argument.data());
  pointers.push_back(nullptr);
  std::fflush(stdout);
  execvp(program.c_str(), pointers.data());
  throw std::system_error(errno, std::generic_category(), "cannot run " + program + advice);
}

[[noreturn]] void run_program(const char* name, const Command& command, const std::string& advice = "") {
  become(find_part(name, {INSTALLED_PROGRAM_FOLDER, "../libexec/rasqal-ext"}, advice), command.arguments, "");
}

[[noreturn]] void run_roqet(std::vector<std::string> arguments) {
  const files::path plugin = plugin_path();
  // LD_PRELOAD cannot hold a path with a space.
  const bool has_space = plugin.string().find(' ') != std::string::npos;
  if (has_space) add_to_list("LD_LIBRARY_PATH", plugin.parent_path());
  add_to_list("LD_PRELOAD", has_space ? plugin.filename() : plugin);
  setenv("ROQET_EXT_COMMAND", "1", 1);
  setenv("ROQET_EXT_ALL_CORES", "1", 1);
  // By default roqet counts warnings in its exit code, but does not show them.
  arguments.insert(arguments.begin(), {"-W", "50"});
  become("roqet", std::move(arguments), ", which is in the package rasqal-utils");
}

void print_function(void* /*state*/, const rasqal_ext_function_description* function) {
  std::string arity = std::to_string(function->least);
  if (function->most != function->least)
    arity += function->most < 0 ? "+" : "-" + std::to_string(function->most);
  std::printf("%s\t%s\t%s\t%s\t%s\t%s\n", function->name, arity.c_str(), function->description,
              function->example, function->result, function->iri);
}

int list_functions() {
  void* plugin = dlopen(plugin_path().c_str(), RTLD_NOW);
  if (plugin == nullptr) throw std::runtime_error(dlerror());
#define FROM_PLUGIN(function) reinterpret_cast<decltype(&(function))>(dlsym(plugin, #function))
  const std::unique_ptr<rasqal_world, void (*)(rasqal_world*)> world(FROM_PLUGIN(rasqal_new_world)(),
                                                                     FROM_PLUGIN(rasqal_free_world));
  std::puts("name\targuments\tdescription\texample\tresult\tIRI");
  return FROM_PLUGIN(rasqal_ext_list_functions)(world.get(), print_function, nullptr);
#undef FROM_PLUGIN
}

int run(const std::vector<std::string>& arguments) {
  using enum Command::Action;
  if (arguments.empty()) return print_short_help(), 1;
  const Command command = take_own_flags(arguments);
  if (command.action == ListFunctions) return list_functions();
  if (command.action == Serve)
    run_program("roqet-ext-server", command, "; it is in the package rasqal-ext-server");
  if (command.action == Shell) run_program("roqet-ext-shell", command);
  if (command.action == Help) print_help();
  if (command.action == Version) std::fputs("roqet-ext " RASQAL_EXT_VERSION ", on Rasqal ", stdout);
  run_roqet(command.arguments);
}

}  // namespace
}  // namespace rasqal_ext::cli

int main(int argc, char** argv) {
  try {
    return rasqal_ext::cli::run({argv + 1, argv + argc});
  } catch (const rasqal_ext::cli::UsageError& error) {
    std::fprintf(stderr, "roqet-ext: %s\nTry 'roqet-ext --help' for more information.\n", error.what());
  } catch (const std::exception& error) {
    std::fprintf(stderr, "roqet-ext: %s\n", error.what());
  }
  return 1;
}
