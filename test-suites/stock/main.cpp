#include "transcript.h"

int main() {
  transcript::call_rasqal();
  transcript::call_librdf();
}
