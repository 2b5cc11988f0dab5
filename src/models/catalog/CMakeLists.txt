# Every folder src/models/NAME whose model_kind.cpp defines NAME::model_kind() is a model.
# `upsetmc example` lists these first, and then the others.
set(models memory radiation code dram system rcpu circuit fit criticality)
file(GLOB found CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/.." "../*/model_kind.cpp")
list(TRANSFORM found REPLACE "/.*" "")
list(APPEND models ${found})
list(REMOVE_DUPLICATES models)

set(includes "")
set(calls "")
set(targets "")
foreach(name IN LISTS models)
  string(APPEND includes "#include \"models/${name}/model_kind.hpp\"\n")
  string(APPEND calls "${name}::model_kind(), ")
  list(APPEND targets upsetmc_${name})
endforeach()
file(CONFIGURE OUTPUT model_list.hpp
     CONTENT "#pragma once\n${includes}#define UPSETMC_MODEL_KINDS ${calls}\n")

upsetmc_layer(COLD PUBLIC upsetmc_interface PRIVATE ${targets})
target_include_directories(upsetmc_catalog PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
