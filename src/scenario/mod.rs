//! The TOML scenario, and building a model from it.
