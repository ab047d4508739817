#include <rasqal-ext.h>

/// Redland calls this when it finds the module on its path.
extern "C" RASQAL_EXT_API void librdf_storage_module_register_factory(librdf_world* world) {
  rasqal_ext_load(world);
}
