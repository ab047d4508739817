#include "plugin/host/redirection.h"

#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <mutex>

namespace rasqal_ext::host {
namespace {

using Address = ElfW(Addr);

#if defined(__x86_64__)
constexpr std::uint32_t call_slot = R_X86_64_JUMP_SLOT;
constexpr std::uint32_t address_slot = R_X86_64_GLOB_DAT;
#elif defined(__aarch64__)
constexpr std::uint32_t call_slot = R_AARCH64_JUMP_SLOT;
constexpr std::uint32_t address_slot = R_AARCH64_GLOB_DAT;
#else
#error "rasqal-ext knows the relocations of amd64 and arm64 only"
#endif

std::string_view without_folder(std::string_view path) { return path.substr(path.rfind('/') + 1); }

class LoadedObject {
 public:
  explicit LoadedObject(const dl_phdr_info& info)
      : base_(info.dlpi_addr),
        segments_(info.dlpi_phdr, info.dlpi_phnum),
        name_(without_folder(info.dlpi_name)) {}

  bool holds(Address address, ElfW(Word) segment_type = PT_LOAD) const {
    return std::ranges::any_of(segments_, [&](const ElfW(Phdr) & segment) {
      return segment.p_type == segment_type && address - (base_ + segment.p_vaddr) < segment.p_memsz;
    });
  }

  void redirect(std::span<const Redirection> redirections) const {
    redirect(DT_JMPREL, DT_PLTRELSZ, redirections);
    redirect(DT_RELA, DT_RELASZ, redirections);
  }

 private:
  bool is_named(std::optional<std::string_view> start) const {
    return !start || (start->empty() ? name_.empty() : name_.starts_with(*start));
  }

  Address dynamic_entry(ElfW(Sxword) tag) const {
    const auto segment = std::ranges::find(segments_, ElfW(Word){PT_DYNAMIC}, &ElfW(Phdr)::p_type);
    if (segment == segments_.end()) return 0;
    for (const auto* entry = std::bit_cast<const ElfW(Dyn)*>(base_ + segment->p_vaddr);
         entry->d_tag != DT_NULL; ++entry) {
      if (entry->d_tag == tag) return entry->d_un.d_ptr;
    }
    return 0;
  }

  /// The loader makes these addresses absolute, except where the section is read-only.
  template <class T>
  const T* table(ElfW(Sxword) tag) const {
    const Address address = dynamic_entry(tag);
    return std::bit_cast<const T*>(address != 0 && address < base_ ? base_ + address : address);
  }

  void redirect(ElfW(Sxword) table_tag, ElfW(Sxword) size_tag,
                std::span<const Redirection> redirections) const {
    const auto* symbols = table<ElfW(Sym)>(DT_SYMTAB);
    const char* names = table<char>(DT_STRTAB);
    for (const ElfW(Rela) & relocation :
         std::span(table<ElfW(Rela)>(table_tag), dynamic_entry(size_tag) / sizeof(ElfW(Rela)))) {
      const auto type = ELF64_R_TYPE(relocation.r_info);
      if (type != call_slot && type != address_slot) continue;
      const ElfW(Sym) & symbol = symbols[ELF64_R_SYM(relocation.r_info)];
      if (symbol.st_shndx != SHN_UNDEF) continue;
      const std::string_view name = names + symbol.st_name;
      const auto found = std::ranges::find_if(redirections, [&](const Redirection& each) {
        return each.symbol == name && is_named(each.only_in);
      });
      if (found != redirections.end()) write(base_ + relocation.r_offset, found->replacement);
    }
  }

  /// The loader protects only the whole pages of the segment that is read-only after relocation.
  bool is_protected(Address page, Address page_size) const {
    return holds(page + page_size - 1, PT_GNU_RELRO);
  }

  void write(Address slot, void* value) const {
    auto* cell = std::bit_cast<void**>(slot);
    if (*cell == value) return;
    const auto page_size = static_cast<Address>(sysconf(_SC_PAGESIZE));
    const Address page = slot & ~(page_size - 1);
    const bool was_protected = is_protected(page, page_size);
    if (was_protected && mprotect(std::bit_cast<void*>(page), page_size, PROT_READ | PROT_WRITE) != 0) return;
    __atomic_store_n(cell, value, __ATOMIC_RELEASE);
    if (was_protected) mprotect(std::bit_cast<void*>(page), page_size, PROT_READ);
  }

  Address base_;
  std::span<const ElfW(Phdr)> segments_;
  std::string_view name_;
};

/// Until the visitor returns false.
template <class Visitor>
void for_each_object(Visitor visit) {
  dl_iterate_phdr([](dl_phdr_info* info, std::size_t,
                     void* state) { return (*static_cast<Visitor*>(state))(*info) ? 0 : 1; },
                  &visit);
}

std::mutex lock;
std::span<const Redirection> installed;

}  // namespace

void redirect_calls(std::span<const Redirection> redirections) {
  {
    const std::lock_guard guard(lock);
    installed = redirections;
  }
  redirect_calls_of_new_objects();
}

void redirect_calls_of_new_objects() {
  static unsigned long long objects_seen = 0;
  const std::lock_guard guard(lock);
  const unsigned long long seen_before = objects_seen;
  for_each_object([&](const dl_phdr_info& info) {
    objects_seen = info.dlpi_adds;
    const LoadedObject object(info);
    if (objects_seen != seen_before && !object.holds(std::bit_cast<Address>(&objects_seen)))
      object.redirect(installed);
    return objects_seen != seen_before;
  });
}

Owner owner_of(const void* function) {
  std::string_view path;
  for_each_object([&](const dl_phdr_info& info) {
    const bool found = LoadedObject(info).holds(std::bit_cast<Address>(function));
    if (found) path = info.dlpi_name;
    return !found;
  });
  const std::string_view name = without_folder(path);
  if (name.starts_with("librasqal.so")) return Owner::Rasqal;
  return name.starts_with("librdf.so") ? Owner::Librdf : Owner::Application;
}

}  // namespace rasqal_ext::host
