fn main() {
    // This also links glibc builds with `-z nodelete`, so that a worker's exit cannot unload code that threads still run.
    napi_build::setup();
}
