#include "plugin/shell/history_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "plugin/shell/console.h"

namespace rasqal_ext::shell {
namespace {

constexpr std::size_t longest_entry = 64 << 10;
constexpr mode_t only_for_owner = S_IRUSR | S_IWUSR;

struct Closer {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, Closer>;

/// Null, with `errno` set, if it cannot be had. Other prompts wait until it is closed.
File open_locked(const std::string& path) {
  for (std::size_t slash = 0; (slash = path.find('/', slash + 1)) != std::string::npos;)
    mkdir(path.substr(0, slash).c_str(), S_IRWXU);
  const int descriptor = open(path.c_str(), O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, only_for_owner);
  if (descriptor < 0) return nullptr;
  // It may be a link to /dev/null.
  if (struct stat status{}; fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode))
    fchmod(descriptor, only_for_owner);
  flock(descriptor, LOCK_EX);
  File file(fdopen(descriptor, "a+"));
  if (!file) close(descriptor);
  return file;
}

bool write_entry(const File& file, const std::string& entry) {
  std::string line;
  for (const char c : entry) line += c == '\n' ? "\\n" : c == '\\' ? "\\\\" : std::string{c};
  return std::fputs((line + "\n").c_str(), file.get()) >= 0 && std::fflush(file.get()) == 0;
}

}  // namespace

HistoryFile::HistoryFile() {
  const char* state = std::getenv("XDG_STATE_HOME");
  const char* home = std::getenv("HOME");
  if (state != nullptr && *state == '/') {
    path_ = std::string(state) + "/rasqal-ext/history";
  } else if (home != nullptr && *home == '/') {
    path_ = std::string(home) + "/.local/state/rasqal-ext/history";
  }
}

std::vector<std::string> HistoryFile::read() {
  if (path_.empty()) return {};
  const File file = open_locked(path_);
  if (!file) return give_up(), std::vector<std::string>();
  std::vector<std::string> entries;
  std::string entry;
  for (int c = 0; (c = std::getc(file.get())) != EOF;) {
    if (c == '\n') {
      entries.push_back(entry);
      entry.clear();
      continue;
    }
    entry += c == '\\' && std::getc(file.get()) == 'n' ? '\n' : static_cast<char>(c);
  }
  if (entries.size() > 2 * most_entries && ftruncate(fileno(file.get()), 0) == 0) {
    entries.erase(entries.begin(), entries.end() - most_entries);
    for (const std::string& kept : entries) write_entry(file, kept);
  }
  return entries;
}

void HistoryFile::append(const std::string& entry) {
  if (path_.empty() || entry.size() > longest_entry) return;
  const File file = open_locked(path_);
  if (!file || !write_entry(file, entry)) give_up();
}

void HistoryFile::give_up() {
  const std::string reason = std::strerror(errno);
  say("The history is not saved: cannot write " + path_ + ": " + reason);
  path_.clear();
}

}  // namespace rasqal_ext::shell
