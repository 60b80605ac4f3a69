import js from "@eslint/js";
import globals from "globals";

export default [
    js.configs.recommended,
    {
        languageOptions: {globals: globals.browser},
        rules: {
            "eqeqeq": "error",
            "max-len": ["error", 112],
            "no-shadow": "error",
            "no-var": "error",
            "prefer-const": "error",
            "no-restricted-properties": [
                "error",
                ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
                    property,
                    message: "File names and errors must stay text: use textContent or append.",
                })),
            ],
        },
    },
];
