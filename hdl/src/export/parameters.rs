//! rust-hdl has no parameters, so they are put into its Verilog afterwards, in the place of constants.

/// The name of each constant of a module that depends on parameters, and its formula.
pub type Constants = Vec<(&'static str, String)>;

/// Verilog whose top module has got parameters, which can be passed down.
pub struct Parameters<'a> {
    pub text: String,
    top: &'a str,
    defaults: &'a [(&'a str, String)],
}

impl<'a> Parameters<'a> {
    pub fn new(text: String, top: &'a str, defaults: &'a [(&'a str, String)], constants: Constants) -> Self {
        let names: Vec<_> = defaults.iter().map(|&(name, _)| name).collect();
        Self { text, top, defaults }.declare(top, &names, constants)
    }

    /// Gives some of the parameters to the module whose name is the top's and then `path`. Its parent must have them.
    pub fn pass(self, path: &str, names: &[&str], constants: Constants) -> Self {
        let module = format!("{}_{path}", self.top);
        self.declare(&module, names, constants).pass_to_declared(path, names)
    }

    /// The same for a module that is written in Verilog, and declares them itself.
    pub fn pass_to_declared(mut self, path: &str, names: &[&str]) -> Self {
        let instance = format!("    {}_{path} ", self.top);
        let list: Vec<_> = names.iter().map(|name| format!(".{name}({name})")).collect();
        let end = self.find(0, &instance) + instance.len();
        self.text.insert_str(end, &format!("#({}) ", list.join(", ")));
        self
    }

    fn declare(mut self, module: &str, names: &[&str], constants: Constants) -> Self {
        let defaults = self.defaults.iter().filter(|(name, _)| names.contains(name));
        let list: Vec<_> = defaults.map(|(name, value)| format!("{name} = {value}")).collect();
        let start = self.find(0, &format!("\nmodule {module}("));
        self.replace_line(start, "// Constant declarations", &format!("parameter {};", list.join(", ")));
        for (constant, formula) in constants {
            let head = format!("localparam  {constant} =");
            self.replace_line(start, &head, &format!("{head} {formula};"));
        }
        self
    }

    /// Replaces `head`, with the rest of its line, in the module that begins at `start`.
    fn replace_line(&mut self, start: usize, head: &str, new: &str) {
        let from = self.find(start, head);
        assert!(from < self.find(start, "endmodule"), "the module has no `{head}`");
        self.text.replace_range(from..self.find(from, "\n"), new);
    }

    fn find(&self, start: usize, wanted: &str) -> usize {
        start + self.text[start..].find(wanted).unwrap_or_else(|| panic!("the Verilog has no `{wanted}`"))
    }
}
