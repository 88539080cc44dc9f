#include "cli/app.hpp"

int main(int argc, char** argv) {
  return oscillon::run_app(argc, argv);
}
