upsetmc_layer(COLD PUBLIC upsetmc_findings PRIVATE nlohmann_json::nlohmann_json)
