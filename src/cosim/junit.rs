//! A campaign's result in the XML that CI systems read.

use risc5_compiler::diagnostic::harmless;

use super::RandomReport;

impl RandomReport {
    /// The report as JUnit XML, with a test case for each program up to the first that fails.
    pub fn junit(&self) -> String {
        let (campaign, fault) = (self.campaign, self.fault());
        let suite = format!("cosim.seed{}", campaign.seed);
        let case = |number| format!("    <testcase classname=\"{suite}\" name=\"program {number}\"");
        let passed = campaign.numbers().take_while(|&number| fault.is_none_or(|fault| number < fault.number));
        let mut cases: Vec<String> = passed.map(|number| case(number) + "/>\n").collect();
        if let Some(fault) = fault {
            let message = escape(fault.error.to_string().lines().next().unwrap_or_default());
            let failure = format!("<failure message=\"{message}\">{}</failure>", escape(&fault.to_string()));
            cases.push(format!("{}>{failure}</testcase>\n", case(fault.number)));
        }
        let (tests, failures, seconds) = (cases.len(), u8::from(fault.is_some()), self.time.as_secs_f64());
        let totals = format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"0\" time=\"{seconds:.3}\"");
        let output = self.outcome.as_ref().map_or_else(|_| String::new(), |_| escape(&self.to_string()));
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n  <testsuite name=\"{suite}\" {totals}>\n\
             {}    <system-out>{output}</system-out>\n  </testsuite>\n</testsuites>\n",
            cases.concat()
        )
    }
}

fn escape(text: &str) -> String {
    harmless::lines(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
