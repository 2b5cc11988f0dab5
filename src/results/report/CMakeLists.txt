upsetmc_layer(PUBLIC upsetmc_findings PRIVATE nlohmann_json::nlohmann_json)
