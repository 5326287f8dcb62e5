import type { CallOptions } from "../engine/engine";
import { slowEngine } from "../engine/engines";
import { type Child, html, note } from "../ui/dom";
import { exportBar } from "../ui/exports";

/** Make the certificate of a file, say what it has, and offer it. */
export async function certificateView(file: string, options: CallOptions): Promise<Child[]> {
  const { json, proofs, omissions } = await slowEngine.call("certify", { file }, options);
  if (proofs === 0) {
    return [note("There is no certificate: no proof was found that its checker can read.")];
  }
  const contents = `It has ${proofs} ${proofs === 1 ? "proof" : "proofs"}`;
  const ending = omissions > 0 ? `, and says why it has none for ${omissions} more.` : ".";
  return [
    note(contents, ending, " Check it with ", html("code", {}, "python -m patlang.recheck"), "."),
    exportBar("the certificate", { label: "JSON", fileName: "certificate.json", text: json }),
  ];
}
