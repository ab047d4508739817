/* Preloaded, it makes Rasqal seem to be a version that the plugin does not know. */
const char* const rasqal_version_string = "0.9.99";
const unsigned int rasqal_version_decimal = 999;
